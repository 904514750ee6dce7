package cli

import (
	"bytes"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"ramify/internal/atomicfile"
	"ramify/internal/surface"
	"ramify/projects"
)

// rewritesProjects is the annotation of a command that may write a project over the file that it came from.
const rewritesProjects = "rewrites projects"

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, failure := os.Stat(b)
	return err == nil && failure == nil && os.SameFile(first, second)
}

// checkOutput refuses an -o that names, under any name, a file that the command reads.
func checkOutput(command *cobra.Command, inputs []string) error {
	output := command.Flags().Lookup("output")
	if output == nil {
		return nil
	}
	path := output.Value.String()
	for _, flag := range sheetFlags {
		if sheet := command.Flags().Lookup(flag); sheet != nil {
			inputs = append(slices.Clone(inputs), sheet.Value.String())
		}
	}
	for i, input := range inputs {
		if sameFile(input, path) && !(i == 0 && command.Annotations[rewritesProjects] != "" && holdsProject(path)) {
			return misuse("-o %s would overwrite %s, which this command reads; give another name", path, input)
		}
	}
	return nil
}

// holdsProject reports whether a file is a project, and would be written as one.
func holdsProject(path string) bool {
	data, err := projects.ReadFile(path)
	if err == nil {
		_, err = projects.Decode(path, data)
	}
	return err == nil && checkEnding(path, "ramify", "json") == nil
}

// formatEndings are those that promise a format. A file with any other ending may hold anything.
var formatEndings = []string{
	"ramify", "json", "csv", "xlsx", "xls", "ods", "pdf", "html", "htm", "doc", "docx",
	"png", "svg", "jpg", "jpeg", "gif", "xml", "dft", "pnml", "xpn", "zip",
}

// checkEnding refuses a name whose ending promises another format than those that can be written.
func checkEnding(path string, written ...string) error {
	ending := surface.Extension(path)
	if slices.Contains(formatEndings, ending) && !slices.Contains(written, ending) {
		return misuse("this command does not write .%s files; give -o a name that ends in .%s. "+
			"For a document see ramify report, and for a picture ramify plot", ending, written[0])
	}
	return nil
}

// writeOver writes a file. If that is the source, it must still hold the bytes that were read from it.
func writeOver(path string, data []byte, source string, read []byte) error {
	if sameFile(path, source) {
		now, err := projects.ReadFile(path)
		if err != nil {
			return err
		}
		if !bytes.Equal(now, read) {
			return fmt.Errorf("%s was changed while this command ran, and is left as it is; run the command again",
				path)
		}
	}
	return atomicfile.Write(path, data)
}
