package projects

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-json"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"ramify/internal/atomicfile"
	"ramify/internal/figure"
)

const (
	maxFileSize    = 32 << 20
	maxFaultsShown = 20
)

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
	faults, version := checkFile(data)
	if len(faults) == 0 && version < formatVersion {
		newer, err := migrate(data, version, migrations[:])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return Decode(name, newer)
	}
	if len(faults) > 0 {
		var errs []error
		for _, fault := range faults[:min(len(faults), maxFaultsShown)] {
			errs = append(errs, fmt.Errorf("%s:%d: %w", name, 1+bytes.Count(data[:fault.offset], []byte("\n")), fault))
		}
		if len(faults) > maxFaultsShown {
			errs = append(errs, fmt.Errorf("%s: and %d more", name, len(faults)-maxFaultsShown))
		}
		return nil, errors.Join(errs...)
	}
	p := &Project{}
	if err := json.Unmarshal(data, p); err != nil {
		return nil, fmt.Errorf("%s: it cannot be read as a project: %w", name, err)
	}
	return p, nil
}

// MostElements limits the parameters, nodes and links of a project together.
const MostElements = 100_000

// TooMany words the refusal of a file that is past a limit.
func TooMany(what string, limit int) error {
	return fmt.Errorf("it has more than %s %s, which is the limit; split it", figure.Count(limit), what)
}

// CheckSize returns an error, which begins with name, if there are more.
func (p *Project) CheckSize(name string) error {
	count := len(p.Parameters) + len(p.Models) + len(p.Analyses) + len(p.Scenarios)
	for _, m := range p.Models {
		count += len(m.Events) + len(m.Gates) + len(m.States) + len(m.Places) + len(m.Transitions) + len(m.Arcs)
	}
	if count > MostElements {
		return fmt.Errorf("%s: %w", name, TooMany("elements", MostElements))
	}
	return nil
}

// checkFile holds a file against the format, unless it is of an older version.
func checkFile(data []byte) (faults []*fileError, number int) {
	root, fault := readItems(data)
	if fault != nil {
		return []*fileError{fault}, 0
	}
	s := &schema{fields: map[reflect.Type][]schemaField{}}
	format := root.member("format")
	version := root.member("version")
	number, _ = strconv.Atoi(strings.TrimSuffix(version.text, ".0"))
	switch {
	case format.text != "ramify":
		s.fault(format, "",
			`this is not a Ramify project, as it lacks "format": "ramify"; choose a .ramify file, or add that`)
	case number > formatVersion:
		s.fault(version, "", "the file has format version %d, and this Ramify reads up to version %d; "+
			"install a newer Ramify", number, formatVersion)
	case number < 1:
		s.fault(version, "", `the format's version is missing or not a whole number; write "version": %d`,
			formatVersion)
	case number == formatVersion:
		s.check(root, reflect.TypeFor[Project](), "", "")
		if s.elements > MostElements {
			return []*fileError{{0, TooMany("elements", MostElements).Error()}}, number
		}
	}
	return s.faults, number
}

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
