package tql

import "errors"

// errRelayStopped tells a producer that its consumer has failed.
var errRelayStopped = errors.New("the work was stopped")

// relay passes what produce sends to consume, in order, on a second goroutine. It is as if send called
// consume, except that produce may run ahead. So an error or a panic of consume comes first.
func relay[T any](produce func(send func(T) error) error, consume func(*T) error) (err error) {
	// Waking a goroutine costs as much as some hundred items.
	const itemsInLoad, loads = 2048, 4
	full, empty, stopped := make(chan []T, loads), make(chan []T, loads), make(chan struct{})
	for range loads - 1 {
		empty <- nil
	}
	var failure error
	var panicked any
	go func() {
		defer close(stopped)
		defer func() { panicked = recover() }()
		for load := range full {
			for i := range load {
				if failure = consume(&load[i]); failure != nil {
					return
				}
			}
			empty <- load[:0]
		}
	}()
	var load []T
	defer func() {
		full <- load
		close(full)
		if <-stopped; panicked != nil {
			panic(panicked)
		}
		if failure != nil {
			err = failure
		}
	}()
	return produce(func(item T) error {
		if len(load) == itemsInLoad {
			select {
			case next := <-empty:
				full <- load
				load = next
			case <-stopped:
				return errRelayStopped
			}
		}
		load = append(load, item)
		return nil
	})
}
