// Package lists holds the few operations on slices that package slices lacks.
package lists

import "slices"

// Map returns what a function makes of each item.
func Map[T, F any](list []T, of func(T) F) []F {
	mapped := make([]F, len(list))
	for i, item := range list {
		mapped[i] = of(item)
	}
	return mapped
}

// Find returns the first item that matches, where it stands in the list, or nil.
func Find[T any](list []T, match func(*T) bool) *T {
	for i := range list {
		if match(&list[i]) {
			return &list[i]
		}
	}
	return nil
}

// Filter returns a new list of the items that match.
func Filter[T any](list []T, match func(T) bool) (kept []T) {
	for _, item := range list {
		if match(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Set returns a map that is true for each item.
func Set[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// AppendNew appends those items that the list does not hold yet.
func AppendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
