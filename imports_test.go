package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A package may import those of its own rank or a lower one.
var ranks = map[string]int{
	"assets":   0,
	"internal": 0,
	"solvers":  1,
	"projects": 2,
	"widgets":  3,
	"editor":   4,
	"app":      5,
	".":        6,
}

// windowed lists the packages that may use Fyne, and that no other may import.
var windowed = strings.Fields(". app editor editor/faulttree editor/markov editor/petri editor/movingblock widgets")

func TestImportsRunOneWay(t *testing.T) {
	rank := func(path string) int { return ranks[strings.Split(path, "/")[0]] }
	files := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		files++
		if err != nil {
			return err
		}
		from := filepath.ToSlash(filepath.Dir(path))
		for _, spec := range file.Imports {
			to, own := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "ramify/")
			if own && rank(to) > rank(from) ||
				(strings.HasPrefix(to, "fyne.io") || own && slices.Contains(windowed, to)) &&
					!slices.Contains(windowed, from) || to == "os" && rank(from) == 1 {
				t.Errorf("%s imports %s", path, to)
			}
		}
		return nil
	})
	if err != nil || files < 100 {
		t.Fatal(files, err)
	}
}
