package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ramify/internal/atomicfile"
	"ramify/internal/surface"
)

// destination is the file that a command writes, whose ending names its format.
type destination struct{ output string }

func (d *destination) addOutput(command *cobra.Command, formats ...string) {
	endings := "." + strings.Join(formats, ", .")
	command.Flags().StringVarP(&d.output, "output", "o", "", "the `FILE` to write: "+endings)
	command.PreRunE = func(*cobra.Command, []string) error {
		if !slices.Contains(formats, surface.Extension(d.output)) {
			return misuse("give -o the name of a file that ends in one of %s", endings)
		}
		return nil
	}
}

func (d *destination) write(export func(format string) ([]byte, error)) error {
	data, err := export(surface.Extension(d.output))
	if err != nil {
		return fmt.Errorf("%s: %w", d.output, err)
	}
	return atomicfile.Write(d.output, data)
}
