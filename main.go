// Ramify draws and solves dependability models whose rates may be fuzzy.
package main

import (
	"context"
	"os"
	"runtime"

	"ramify/app/cli"
)

func main() {
	// Most commands are over before their garbage is worth collecting. The collector
	// paces itself by the live heap, which this never-touched array adds to.
	ballast := make([]byte, 64<<20)
	defer runtime.KeepAlive(ballast)
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr, openWindow))
}
