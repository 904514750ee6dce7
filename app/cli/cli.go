// Package cli is the command line. It does not use Fyne.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"ramify/app/internal/study"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/projects/examples"
)

// Version is the version of the product.
const Version = "0.1.0"

// Exit statuses.
const (
	succeeded = 0
	failed    = 1
	misused   = 2
)

// usageError is a wrong call, as opposed to a fault in the input.
type usageError struct{ error }

func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errReported ends a command whose messages have been written already.
var errReported = errors.New("reported")

// console is where a command reads its context and writes.
type console struct {
	ctx      context.Context
	out, log io.Writer
}

// complain writes each line of a message to standard error, after prefix.
func (c console) complain(prefix string, err error) {
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(c.log, prefix+line)
	}
}

func (c console) warn(source string, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintf(c.log, "%s: warning: %s\n", source, warning)
	}
}

// Run carries out a command line and returns its exit status. openWindow shows
// the window on a project, or on the start screen if source is empty.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, openWindow func(source string) error) int {
	c := console{study.WithCache(ctx), stdout, stderr}
	root := &cobra.Command{
		Use:   "ramify [FILE | example:NAME]",
		Short: "Draw and solve dependability models",
		Long: `Ramify draws and solves dependability models whose rates may be fuzzy.

With no command it opens the window. Wherever a command takes FILE, it also
takes example:NAME; "ramify examples" lists them.

Exit status: 0 on success, 1 for a fault in the input or an analysis that
cannot be done, 2 for a wrong call.`,
		Example:       "  ramify example:etcs\n  ramify solve example:etcs --analysis target",
		Args:          cobra.ArbitraryArgs,
		SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(c.solveCommand(), c.checkCommand(), c.plotCommand(), c.drawCommand(), c.reportCommand(),
		c.diffCommand(), c.recordCommand(), c.whyCommand(),
		c.lessonCommand(), c.parametersCommand(), c.eventsCommand(), c.functionCommand(),
		c.convertCommand(), c.estimateCommand(), c.examplesCommand(),
		&cobra.Command{
			Use: "schema", Short: "Print the JSON Schema of the project file", Args: cobra.NoArgs,
			RunE: func(*cobra.Command, []string) error {
				data, err := projects.JSONSchema()
				if err == nil {
					_, err = stdout.Write(data)
				}
				return err
			},
		}, &cobra.Command{
			Use: "version", Short: "Show the version", Args: cobra.NoArgs,
			RunE: func(*cobra.Command, []string) error {
				_, err := fmt.Fprintf(stdout, "ramify %s (%s, %s/%s)\n", Version, runtime.Version(), runtime.GOOS,
					runtime.GOARCH)
				return err
			},
		})
	root.RunE = func(_ *cobra.Command, args []string) error {
		source := strings.Join(args, " ")
		if len(args) > 1 || len(args) == 1 && !strings.ContainsAny(source, `.:/\`) && !exists(source) {
			var names []string
			for _, command := range root.Commands() {
				names = append(names, command.Name())
			}
			return misuse("there is no command %q; %s", args[0], suggest.OneOf(args[0], names))
		}
		return openWindow(source)
	}
	addCompletions(root)
	// An error before a command starts comes from parsing the call.
	started := false
	root.PersistentPreRunE = func(command *cobra.Command, inputs []string) error {
		err := cmp.Or(command.ValidateRequiredFlags(), checkOutput(command, inputs))
		started = err == nil
		return err
	}
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)

	command, err := root.ExecuteC()
	switch _, wrongCall := errors.AsType[usageError](err); {
	case err == nil:
		return succeeded
	case wrongCall || !started:
		fmt.Fprintf(stderr, "ramify: %v\nSee \"%s --help\".\n", err, command.CommandPath())
		return misused
	case !errors.Is(err, errReported):
		c.complain("", err)
	}
	return failed
}

func (c console) examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "examples [NAME]", Short: "List the built-in examples, or print one", Args: cobra.MaximumNArgs(1),
		Example: "  ramify examples\n  ramify examples etcs > etcs.ramify",
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				data, err := examples.Read(examples.Prefix + strings.TrimPrefix(args[0], examples.Prefix))
				if err == nil {
					_, err = c.out.Write(data)
				}
				return err
			}
			for _, e := range examples.All() {
				fmt.Fprintf(c.out, "%-20s %s\n", examples.Prefix+e.Name, e.Shows)
			}
			return nil
		},
	}
}
