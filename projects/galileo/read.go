// Package galileo reads and writes dynamic fault trees in the Galileo format, as Storm and DFTCalc do.
package galileo

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/element"
	"ramify/projects"
)

type word struct {
	text   string
	quoted bool
}

type statement struct {
	line  int
	words []word
}

var token = regexp.MustCompile(`^(?:\s+|//[^\n]*|(?s:/\*.*?\*/)|"([^"\n]*)"|(;)|(<=|=)|((?:[^\s";=/]|/[^\s";=/*])+|/))`)

// statements cuts a file at its semicolons. An = joins its neighbours into one word.
func statements(text string) (all []statement, err error) {
	words := 0
	for range strings.FieldsFuncSeq(text, func(r rune) bool { return r <= ' ' || r == '"' || r == '=' || r == ';' }) {
		words++
	}
	if words > 10*projects.MostElements {
		return nil, fmt.Errorf("1: %w", projects.TooMany("words", 10*projects.MostElements))
	}
	open := statement{}
	line := 1
	joining := false
	for text != "" {
		match := token.FindStringSubmatch(text)
		if match == nil {
			return nil, fmt.Errorf("%d: a quotation mark is not closed on its line; close it", line)
		}
		switch last := len(open.words) - 1; {
		case match[2] != "" && last >= 0:
			all = append(all, open)
			open = statement{}
			joining = false
		case last > 0 && (match[3] != "" || joining && match[1]+match[4] != ""):
			joining = match[3] == "=" && !strings.HasSuffix(open.words[last].text, "<")
			open.words[last].text = open.words[last].text + match[1] + match[3] + match[4]
		case match[0][0] == '"' || match[3]+match[4] != "":
			open.line = cmp.Or(open.line, line)
			open.words = append(open.words, word{match[1] + match[3] + match[4], match[0][0] == '"'})
		}
		text = text[len(match[0]):]
		line += strings.Count(match[0], "\n")
	}
	if open.words != nil {
		return nil, fmt.Errorf("%d: the last statement has no semicolon; the file may be cut short, or else add one",
			open.line)
	}
	return all, nil
}

var topLevel = regexp.MustCompile(`(?im)(?:^|;|\*/)\s*toplevel[\s"]`)

// Is reports whether data looks like a Galileo file.
func Is(data []byte) bool {
	text := strings.TrimSpace(string(projects.ToUTF8(data)))
	return !strings.HasPrefix(text, "{") && topLevel.MatchString(text)
}

type reader struct {
	project *projects.Project
	model   projects.Model
	lines   map[string]int
	// exclusive lists the priority gates in which a tie does not pass.
	exclusive []string
	notes     []string
	// cold holds the spares of each csp, and bare the events that gave no dormancy.
	cold   []string
	bare   map[string]bool
	faults []error
}

func (r *reader) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); len(r.notes) < maxNotes && !slices.Contains(r.notes, text) {
		r.notes = append(r.notes, text)
	}
}

const maxNotes = 200

// Read returns a project with the tree, and notes on how it is read. Its errors begin with name and a line number.
func Read(name string, data []byte) (*projects.Project, []string, error) {
	all, err := statements(strings.ReplaceAll(strings.ReplaceAll(string(projects.ToUTF8(data)), "\r\n", "\n"), "\r",
		"\n"))
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	p := projects.New()
	r := &reader{
		project: p,
		model:   projects.Model{ID: "tree", Kind: projects.FaultTree},
		lines:   map[string]int{},
		bare:    map[string]bool{},
	}
	for _, s := range all {
		if err := r.read(s); err != nil && len(r.faults) < 20 {
			r.faults = append(r.faults, fmt.Errorf("%s:%d: %q: %w", name, s.line, s.words[0].text, err))
		}
	}
	for i, tree := 0, r.structure(); i < len(r.exclusive) && r.faults == nil; i++ {
		if err := tree.checkExclusive(r.exclusive[i]); err != nil {
			r.faults = append(r.faults, fmt.Errorf("%s:%d: %q: %w", name, r.lines[r.exclusive[i]], r.exclusive[i], err))
		}
	}
	if r.faults != nil {
		return nil, nil, errors.Join(r.faults...)
	}
	if err := r.settleWear(); err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	r.chill()
	r.settleIdleDormancies()
	r.noteOtherReadings()
	if err := r.forceGates(); err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	p.Title = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
	p.Models = []projects.Model{r.model}
	p.Analyses = []projects.Analysis{
		{ID: "mission", Kind: "mission", Model: r.model.ID, Time: "1"},
		{ID: "mttf", Kind: "mttf", Model: r.model.ID},
	}
	return p, r.notes, nil
}

func (r *reader) read(s statement) error {
	id := s.words[0].text
	rest := s.words[1:]
	switch keyword := strings.ToLower(id); {
	case keyword == "toplevel" && !s.words[0].quoted:
		if len(rest) != 1 || r.model.Top != "" {
			return errors.New("there must be one, with one name; remove the rest")
		}
		r.model.Top = rest[0].text
		return nil
	case keyword == "param" && !s.words[0].quoted:
		return r.readParameter(rest)
	case r.lines[id] > 0:
		return fmt.Errorf("it is defined on line %d too; remove one", r.lines[id])
	case len(rest) == 0:
		return errors.New("it has neither a gate type nor a rate; give it one")
	}
	r.lines[id] = s.line
	if strings.Contains(rest[0].text, "=") && !strings.HasPrefix(strings.ToLower(rest[0].text), "pdep") &&
		!strings.HasSuffix(rest[0].text, "<=") {
		return r.readEvent(id, rest)
	}
	return r.readGate(id, rest[0].text, rest[1:])
}

var (
	voting     = regexp.MustCompile(`^(?:(\d+)of(\d+)|vot(\d+))$`)
	inspection = regexp.MustCompile(`^(\d+)insp`)
	priority   = regexp.MustCompile(`^(pand|por)(?:-incl?|<=|(-ex|-excl|<))$`)
)

// gateType returns the type that a word of the format stands for, or "".
func gateType(word string) string {
	for _, kind := range element.GateKinds {
		if slices.Contains(kind.Galileo, word) {
			return kind.Name
		}
	}
	return ""
}

func (r *reader) readGate(id, written string, inputs []word) (err error) {
	kind := strings.ToLower(written)
	g := projects.Gate{ID: id, Type: gateType(kind)}
	for _, input := range inputs {
		g.Inputs = append(g.Inputs, input.text)
	}
	if match := priority.FindStringSubmatch(kind); match != nil {
		g.Type = match[1]
		if match[2] != "" {
			r.exclusive = append(r.exclusive, id)
		}
	}
	stages := inspection.FindStringSubmatch(kind)
	chance, isChance := strings.CutPrefix(kind, "pdep=")
	switch match := voting.FindStringSubmatch(kind); {
	case match != nil && match[2] != "" && match[2] != strconv.Itoa(len(inputs)):
		return fmt.Errorf("it is %s and has %d inputs; correct one of them", kind, len(inputs))
	case match != nil:
		g.Type = "atleast"
		g.K = projects.Value(match[1] + match[3])
	case isChance:
		g.Type = "fdep"
		g.Probability, err = r.number("pdep", chance)
	case stages != nil:
		g.Type = "inspection"
		var rate projects.Value
		rate, err = r.number("the rate of the inspection", written[len(stages[0]):])
		g.Delay = projects.Call("erlang", stages[1], string(rate))
	case g.Type == "":
		return fmt.Errorf("the gate type %s is not supported; use and, or, 2of3 and the like, pand, por, csp, wsp, "+
			"hsp, fdep, pdep=p, seq, mutex or an inspection such as 2insp4", kind)
	case kind == "csp" && len(inputs) > 0:
		r.cold = append(r.cold, g.Inputs[1:]...)
	}
	r.model.Gates = append(r.model.Gates, g)
	return err
}
