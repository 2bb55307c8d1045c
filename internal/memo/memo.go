// Package memo remembers results that are costly to compute and never change.
package memo

import (
	"runtime"
	"sync"
	"weak"
)

// A Map has a value for each key that it has been asked for. It is safe for concurrent use, and its zero value is ready.
type Map[K comparable, V any] struct {
	mutex  sync.Mutex
	values map[K]V
}

// Get returns the value for a key, from compute if it has none. An error is not remembered, since it may
// be that of one caller's context. For the same reason no caller waits for another, so two may both compute.
func (m *Map[K, V]) Get(key K, compute func() (V, error)) (V, error) {
	m.mutex.Lock()
	value, known := m.values[key]
	m.mutex.Unlock()
	if known {
		return value, nil
	}
	value, err := compute()
	if err != nil {
		return value, err
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if first, known := m.values[key]; known {
		return first, nil
	}
	if m.values == nil {
		m.values = map[K]V{}
	}
	m.values[key] = value
	return value, nil
}

// A Weak is a Map that keeps each value only as long as something else keeps its key. A value must not refer to its key.
type Weak[K, V any] struct{ entries Map[weak.Pointer[K], V] }

// Get is that of a Map.
func (w *Weak[K, V]) Get(key *K, compute func() (V, error)) (V, error) {
	pointer := weak.Make(key)
	return w.entries.Get(pointer, func() (V, error) {
		value, err := compute()
		if err == nil {
			runtime.AddCleanup(key, w.forget, pointer)
		}
		return value, err
	})
}

func (w *Weak[K, V]) forget(key weak.Pointer[K]) {
	w.entries.mutex.Lock()
	defer w.entries.mutex.Unlock()
	delete(w.entries.values, key)
}
