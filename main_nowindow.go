//go:build !cgo

package main

import "errors"

func openWindow(string) error {
	return errors.New(
		`ramify: this build has no window, as it was made without cgo; use "ramify solve FILE", or see "ramify --help"`)
}
