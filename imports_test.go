package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A package may import those of its own rank or a lower one.
var ranks = map[string]int{
	"assets": 0, "docs": 0, "internal": 0, "solvers": 1, "internal/element": 2, "projects": 3, "widgets": 4, "editor": 5,
	"internal/columns": 3, "internal/branches": 3, "internal/safety": 3,
	"internal/blocks": 3, "internal/forks": 3,
	"app/internal/study": 6, "app/analysis": 7, "app": 8, ".": 9,
}

// rank is that of the nearest folder above a package that has one.
func rank(folder string) int {
	for {
		if rank, found := ranks[folder]; found {
			return rank
		}
		folder = path.Dir(folder)
	}
}

// windowed lists the packages that may use Fyne, and that no other may import.
var windowed = strings.Fields(`. app widgets editor editor/faulttree editor/markov editor/petri editor/movingblock
	editor/blockdiagram editor/eventtree
	app/internal/dialogs app/internal/files app/internal/inspector app/internal/navigation app/internal/playback
	app/internal/results app/internal/review app/internal/stage app/internal/tables app/internal/workspace`)

func mayImport(from, imported string) bool {
	to, own := strings.CutPrefix(imported, "ramify/")
	needsFyne := strings.HasPrefix(imported, "fyne.io") || own && slices.Contains(windowed, to)
	switch {
	case own && rank(to) > rank(from):
		return false
	case needsFyne:
		return slices.Contains(windowed, from)
	}
	return imported != "os" || rank(from) != ranks["solvers"]
}

func TestImportsRunOneWay(t *testing.T) {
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
			if imported := strings.Trim(spec.Path.Value, `"`); !mayImport(from, imported) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
		return nil
	})
	if err != nil || files < 100 {
		t.Fatal(files, err)
	}
}
