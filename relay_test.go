package tql

import (
	"errors"
	"testing"
)

func TestRelayActsAsACall(t *testing.T) {
	errProducer, errConsumer := errors.New("producer"), errors.New("consumer")
	for _, c := range []struct {
		sent, refused, consumed int
		ending, want            error
	}{
		{0, -1, 0, nil, nil},
		{20_000, -1, 20_000, nil, nil},
		{20_000, -1, 20_000, errProducer, errProducer},
		{10, 9, 9, errProducer, errConsumer},
		{1 << 40, 5000, 5000, nil, errConsumer},
	} {
		consumed := 0
		err := relay(func(send func(int) error) error {
			for i := range c.sent {
				if err := send(i); err != nil {
					return err
				}
			}
			return c.ending
		}, func(i *int) error {
			if *i == c.refused || *i != consumed {
				return errConsumer
			}
			consumed++
			return nil
		})
		if !errors.Is(err, c.want) || consumed != c.consumed {
			t.Errorf("%+v: got %v after %d", c, err, consumed)
		}
	}
}

func TestRelayPanicsInItsCaller(t *testing.T) {
	defer func() {
		if got := recover(); got != "broken" {
			t.Errorf("recovered %v", got)
		}
	}()
	_ = relay(func(send func(int) error) error { return send(1) }, func(*int) error { panic("broken") })
}
