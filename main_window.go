//go:build cgo

package main

import (
	"errors"
	"os"
	"runtime"

	"fyne.io/fyne/v2"
	fyneapp "fyne.io/fyne/v2/app"

	"ramify/app"
	"ramify/app/cli"
	_ "ramify/internal/locale"
)

func openWindow(source string) error {
	usesX := runtime.GOOS != "windows" && runtime.GOOS != "darwin"
	if usesX && os.Getenv("DISPLAY") == "" {
		return errors.New(`ramify: there is no display to open the window on; set DISPLAY, or use "ramify solve FILE"`)
	}
	return app.Run(func() fyne.App {
		fyneapp.SetMetadata(fyne.AppMetadata{
			ID:         "app.ramify",
			Name:       "Ramify",
			Version:    cli.Version,
			Migrations: map[string]bool{"fyneDo": true},
		})
		return fyneapp.NewWithID("app.ramify")
	}, source)
}
