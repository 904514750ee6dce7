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

	"ramify/internal/figure"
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

var token = regexp.MustCompile(`^(?:\s+|//[^\n]*|(?s:/\*.*?\*/)|"([^"\n]*)"|(;)|(<=|=)|([^\s";=]+))`)

// statements cuts a file at its semicolons. An = joins its neighbours into one word.
func statements(text string) (all []statement, err error) {
	words := 0
	for range strings.FieldsFuncSeq(text, func(r rune) bool { return r <= ' ' || r == '"' || r == '=' || r == ';' }) {
		words++
	}
	if words > 10*projects.MostElements {
		return nil, fmt.Errorf("1: %w", projects.TooMany("words", 10*projects.MostElements))
	}
	open, line, joining := statement{}, 1, false
	for text != "" {
		match := token.FindStringSubmatch(text)
		if match == nil {
			return nil, fmt.Errorf("%d: a quotation mark is not closed on its line; close it", line)
		}
		switch last := len(open.words) - 1; {
		case match[2] != "" && last >= 0:
			all, open, joining = append(all, open), statement{}, false
		case last > 0 && (match[3] != "" || joining && match[1]+match[4] != ""):
			open.words[last].text, joining = open.words[last].text+match[1]+match[3]+match[4], match[3] == "=" && !strings.HasSuffix(open.words[last].text, "<")
		case match[0][0] == '"' || match[3]+match[4] != "":
			open.line, open.words = cmp.Or(open.line, line), append(open.words, word{match[1] + match[3] + match[4], match[0][0] == '"'})
		}
		text, line = text[len(match[0]):], line+strings.Count(match[0], "\n")
	}
	if open.words != nil {
		return nil, fmt.Errorf("%d: the last statement has no semicolon; the file may be cut short, or else add one", open.line)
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
	model projects.Model
	lines map[string]int
	// cold holds the spares of each csp, and bare the events that gave no dormancy.
	cold   []string
	bare   map[string]bool
	faults []error
}

// Read returns a project with the tree. Its errors begin with name and a line number.
func Read(name string, data []byte) (*projects.Project, []string, error) {
	all, err := statements(strings.ReplaceAll(strings.ReplaceAll(string(projects.ToUTF8(data)), "\r\n", "\n"), "\r", "\n"))
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	r := &reader{model: projects.Model{ID: "tree", Kind: projects.FaultTree}, lines: map[string]int{}, bare: map[string]bool{}}
	for _, s := range all {
		if err := r.read(s); err != nil && len(r.faults) < 20 {
			r.faults = append(r.faults, fmt.Errorf("%s:%d: %q: %w", name, s.line, s.words[0].text, err))
		}
	}
	if r.faults != nil {
		return nil, nil, errors.Join(r.faults...)
	}
	r.chill()
	p := projects.New()
	p.Title, p.Models = strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), []projects.Model{r.model}
	p.Analyses = []projects.Analysis{{ID: "mission", Kind: "mission", Model: r.model.ID, Time: "1"}, {ID: "mttf", Kind: "mttf", Model: r.model.ID}}
	return p, nil, nil
}

func (r *reader) read(s statement) error {
	id, rest := s.words[0].text, s.words[1:]
	switch keyword := strings.ToLower(id); {
	case keyword == "toplevel" && !s.words[0].quoted:
		if len(rest) != 1 || r.model.Top != "" {
			return errors.New("there must be one, with one name; remove the rest")
		}
		r.model.Top = rest[0].text
		return nil
	case keyword == "param" && !s.words[0].quoted:
		return errors.New("parameters without a value are not read; put numbers in their place")
	case r.lines[id] > 0:
		return fmt.Errorf("it is defined on line %d too; remove one", r.lines[id])
	case len(rest) == 0:
		return errors.New("it has neither a gate type nor a rate; give it one")
	}
	if r.lines[id] = s.line; strings.Contains(rest[0].text, "=") && !strings.HasPrefix(strings.ToLower(rest[0].text), "pdep") && !strings.HasSuffix(rest[0].text, "<=") {
		return r.readEvent(id, rest)
	}
	return r.readGate(id, strings.ToLower(rest[0].text), rest[1:])
}

var (
	voting    = regexp.MustCompile(`^(?:(\d+)of(\d+)|vot(\d+))$`)
	gateTypes = map[string]string{
		"and": "and", "or": "or", "pand": "pand", "pand-inc": "pand", "pand<=": "pand", "por": "por", "por-inc": "por", "por<=": "por",
		"csp": "spare", "wsp": "spare", "hsp": "spare", "spare": "spare", "fdep": "fdep", "seq": "seq", "mutex": "mutex",
	}
)

func (r *reader) readGate(id, kind string, inputs []word) (err error) {
	g := projects.Gate{ID: id, Type: gateTypes[kind]}
	for _, input := range inputs {
		g.Inputs = append(g.Inputs, input.text)
	}
	chance, isChance := strings.CutPrefix(kind, "pdep=")
	switch match := voting.FindStringSubmatch(kind); {
	case match != nil && match[2] != "" && match[2] != strconv.Itoa(len(inputs)):
		return fmt.Errorf("it is %s and has %d inputs; correct one of them", kind, len(inputs))
	case match != nil:
		g.Type, g.K = "atleast", projects.Value(match[1]+match[3])
	case isChance:
		g.Type = "fdep"
		g.Probability, err = number("pdep", chance)
	case g.Type == "":
		return fmt.Errorf("the gate type %s is not supported; use and, or, 2of3 and the like, pand, por, csp, wsp, hsp, fdep, pdep=p, seq or mutex", kind)
	case kind == "csp" && len(inputs) > 0:
		r.cold = append(r.cold, g.Inputs[1:]...)
	}
	r.model.Gates = append(r.model.Gates, g)
	return err
}

func number(name, text string) (projects.Value, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || !(x >= 0 && x < 1e300) {
		return "", fmt.Errorf("%s is %q; write a number of 0 or more, with a point for decimals", name, text)
	}
	return projects.Value(figure.Full(x)), nil
}

// neutral gives the value at which an attribute that is not supported changes nothing.
var neutral = map[string]projects.Value{"cov": "1", "res": "0", "repl": "1", "phases": "1"}

func (r *reader) readEvent(id string, attributes []word) error {
	values := map[string]projects.Value{}
	for _, attribute := range attributes {
		name, text, _ := strings.Cut(attribute.text, "=")
		name = strings.ToLower(name)
		value, err := number(name, text)
		switch {
		case !slices.Contains([]string{"lambda", "prob", "dorm", "repair"}, name) && (value == "" || value != neutral[name]):
			return fmt.Errorf("the attribute %s is not supported, and leaving it out could change the answer; use only lambda, prob, dorm and repair", attribute.text)
		case values[name] != "":
			return fmt.Errorf("%s is given twice; remove one", name)
		case err != nil:
			return err
		}
		values[name] = value
	}
	e := projects.Event{ID: id}
	switch rate, repair := string(values["lambda"]), string(cmp.Or(values["repair"], "0")); {
	case (rate == "") == (values["prob"] == "") || rate == "" && repair != "0":
		return errors.New("it needs either lambda, with repair if you like, or prob; give one of them")
	case rate == "":
		// It has failed at time 0 or never does, so dormancy has no bearing on it.
		e.Law = projects.Call("probability", string(values["prob"]))
	case repair != "0":
		e.Law, e.Dormancy = projects.Call("repairable", rate, repair), values["dorm"]
	default:
		e.Law, e.Dormancy = projects.Call("exponential", rate), values["dorm"]
	}
	r.bare[id], r.model.Events = values["lambda"] != "" && e.Dormancy == "", append(r.model.Events, e)
	return nil
}

// chill gives a dormancy of 0 to the events below a cold spare that have none.
func (r *reader) chill() {
	inputs, below := map[string][]string{}, map[string]bool{}
	for _, g := range r.model.Gates {
		if !g.Constrains() {
			inputs[g.ID] = g.Inputs
		}
	}
	for queue := r.cold; len(queue) > 0; queue = queue[1:] {
		if !below[queue[0]] {
			below[queue[0]], queue = true, append(queue, inputs[queue[0]]...)
		}
	}
	for i, e := range r.model.Events {
		if below[e.ID] && r.bare[e.ID] {
			r.model.Events[i].Dormancy = "0"
		}
	}
}
