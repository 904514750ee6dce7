//go:build !linux

package bdd

func large[T node | memo | uint32](n int) []T { return make([]T, n) }
