// Ramify draws and solves dependability models whose rates may be fuzzy.
package main

import (
	"context"
	"os"

	"ramify/app/cli"
)

func main() {
	os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr, openWindow))
}
