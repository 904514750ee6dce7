package projects

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"
	"unicode/utf8"

	"github.com/goccy/go-json"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"ramify/internal/atomicfile"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects/internal/schema"
)

const maxFileSize = 32 << 20

// ReadFile returns the bytes of a file, up to the limit on its size.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxFileSize+1))
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: it cannot be read: %w; check the name and the folder", path, atomicfile.Cause(err))
	case len(data) > maxFileSize:
		return nil, fmt.Errorf("%s: it is larger than the limit of %d MiB; split the project", path, maxFileSize>>20)
	}
	return data, nil
}

// Decode reads a project. Its errors begin with name and a line number. A
// project that is well formed but unfinished is no error; see Project.Check.
func Decode(name string, data []byte) (*Project, error) {
	data = ToUTF8(data)
	switch start := bytes.TrimSpace(data); {
	case len(start) == 0:
		return nil, fmt.Errorf("%s: the file is empty; restore it from a copy, or start a new project", name)
	case start[0] != '{':
		return nil, fmt.Errorf("%s: this is not a Ramify project, which begins with {\"format\": \"ramify\"; "+
			"choose a .ramify file", name)
	}
	faults, version := fileFormat().Check(data)
	if len(faults) == 0 && version < formatVersion {
		newer, err := migrate(data, version, migrations[:])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return Decode(name, newer)
	}
	if len(faults) > 0 {
		var errs []error
		for _, fault := range faults[:min(len(faults), element.MostFaultsShown)] {
			errs = append(errs, fmt.Errorf("%s:%d: %w", name, 1+bytes.Count(data[:fault.Offset], []byte("\n")), fault))
		}
		if len(faults) > element.MostFaultsShown {
			errs = append(errs, fmt.Errorf("%s: and %d more", name, len(faults)-element.MostFaultsShown))
		}
		return nil, errors.Join(errs...)
	}
	p := &Project{}
	if err := json.Unmarshal(data, p); err != nil {
		return nil, fmt.Errorf("%s: it cannot be read as a project: %w", name, err)
	}
	return p, nil
}

// CheckSize returns an error, which begins with name, if there are more.
func (p *Project) CheckSize(name string) error {
	count := float64(len(p.Parameters) + len(p.Models) + len(p.Analyses) + len(p.Scenarios))
	for i := range p.Models {
		m := &p.Models[i]
		for _, list := range m.kind().lists {
			count += float64(list.length(m)) * element.Weight(m.Kind)
		}
	}
	if count > MostElements {
		return fmt.Errorf("%s: %w", name, TooMany("elements", MostElements))
	}
	return nil
}

// fileFormat describes the project file by the types that read it, and by the kinds that are defined.
func fileFormat() *schema.Format {
	analyses := element.AnalysisNames()
	return &schema.Format{
		Root:      reflect.TypeFor[Project](),
		Version:   formatVersion,
		Uncounted: []reflect.Type{reflect.TypeFor[Project](), reflect.TypeFor[Placement]()},
		Kinds: map[reflect.Type][]string{
			reflect.TypeFor[Model]():    modelKindNames(),
			reflect.TypeFor[Analysis](): analyses,
		},
		KindsWith: func(t reflect.Type, field string) []string {
			if t != reflect.TypeFor[Analysis]() || slices.Contains(fieldsOfAnyAnalysis, field) {
				return nil
			}
			return lists.Filter(analyses, func(name string) bool {
				kind, _ := element.AnalysisNamed(name)
				return slices.Contains(kind.Fields, field)
			})
		},
	}
}

// fieldsOfAnyAnalysis are read from any file. An analysis that has no use for one says so when it is checked.
var fieldsOfAnyAnalysis = []string{"model", "levels", "method", "runs", "seed"}

// JSONSchema describes the project file, from the same types that read it.
func JSONSchema() ([]byte, error) { return fileFormat().JSONSchema() }

// ToUTF8 undoes what editors do to a text file: a byte-order mark, UTF-16, or
// the Western Windows code page.
func ToUTF8(data []byte) []byte {
	var from encoding.Encoding
	switch {
	case len(data) >= 2 && (data[0] == 0xFF && data[1] == 0xFE || data[0] != 0 && data[1] == 0):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 2 && (data[0] == 0xFE && data[1] == 0xFF || data[0] == 0 && data[1] != 0):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return bytes.TrimPrefix(data, []byte("\uFEFF"))
	default:
		from = charmap.Windows1252
	}
	// These decoders replace what they cannot read, and so never fail.
	decoded, _ := from.NewDecoder().Bytes(data)
	return decoded
}
