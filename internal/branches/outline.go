package branches

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"ramify/projects"
)

// An outline is pasted in one step, during which the window waits.
const maxOutlineLines = 5000

// tabWidth is the indentation that a tab counts for.
const tabWidth = 8

// line is one node of an outline.
type line struct {
	number, indent    int
	description, data string
	// inBrackets holds the whole text if the data stood in brackets, where they may be a part of the description.
	inBrackets string
}

var (
	bullet    = regexp.MustCompile(`^([-*•◦▪–+]|o\t|[a-z\d]{1,2}\))\s+`)
	numbering = regexp.MustCompile(`^(\d+(\.\d+)+\.?|\d+\.|\d+\t)\s*`)
	bracketed = regexp.MustCompile(`^(.*\S)\s*(?:\[([^\[\]]+)\]|\(([^()]+)\))$`)
)

func readLine(number int, text string) line {
	l := line{number: number}
	rest := strings.TrimLeft(text, " \t\u00a0")
	for _, r := range text[:len(text)-len(rest)] {
		l.indent++
		if r == '\t' {
			l.indent += tabWidth - 1
		}
	}
	rest = bullet.ReplaceAllString(strings.TrimSpace(rest), "")
	if mark := numbering.FindString(rest); mark != "" && mark != rest && isNumbered(mark) {
		l.indent += strings.Count(strings.TrimRight(mark, ". \t"), ".")
		rest = rest[len(mark):]
	}
	l.description, l.data, _ = strings.Cut(rest, "\t")
	l.data = strings.Join(strings.FieldsFunc(l.data, func(r rune) bool { return r == '\t' }), ";")
	if match := bracketed.FindStringSubmatch(l.description); match != nil && l.data == "" {
		// Round brackets are common in prose, so there only a type of gate counts.
		if kind, _ := gateIn(match[3]); match[2] != "" || kind != nil {
			l.inBrackets = l.description
			l.description = match[1]
			l.data = match[2] + match[3]
		}
	}
	return l
}

// isNumbered tells the number of a line, as in "1.2. Pump" or "1.2.3 Pump", from the start of "3.3 V supply".
func isNumbered(mark string) bool {
	digits := strings.TrimRight(mark, " \t")
	isFollowed := digits != mark
	isPlain := strings.HasSuffix(digits, ".") || strings.HasSuffix(mark, "\t") || strings.Count(digits, ".") > 1
	return isFollowed && isPlain
}

// AddOutline makes a branch of an indented text, under a gate if one is given, and returns the ids of its tops.
// A line with others under it is a gate, and any other an event. What Specify reads may follow a
// description, after a tab or in square brackets.
func (t *Tree) AddOutline(gate, text string) (tops []string, err error) {
	var lines []line
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(text)
	for i, raw := range strings.Split(text, "\n") {
		if strings.TrimSpace(raw) != "" {
			lines = append(lines, readLine(i+1, raw))
		}
		if len(lines) > maxOutlineLines {
			return nil, fmt.Errorf("the outline: %w", projects.TooMany("lines", maxOutlineLines))
		}
	}
	if lines == nil {
		return nil, errors.New("the clipboard is empty; copy some nodes or an indented outline first")
	}
	type ancestor struct {
		id     string
		indent int
	}
	path := []ancestor{{gate, -1}}
	for i, l := range lines {
		for path[len(path)-1].indent >= l.indent {
			path = path[:len(path)-1]
		}
		if len(path) > maxOutlineDepth {
			return nil, fmt.Errorf("the outline: %w", projects.TooMany("levels", maxOutlineDepth))
		}
		id := t.AddInput(path[len(path)-1].id, "")
		hasInputs := i+1 < len(lines) && lines[i+1].indent > l.indent
		if err := t.fillFrom(l, id, hasInputs); err != nil {
			return nil, fmt.Errorf("line %d of the outline: %w", l.number, err)
		}
		if len(path) == 1 {
			tops = append(tops, id)
		}
		path = append(path, ancestor{id, l.indent})
	}
	return tops, nil
}

// Ids grow with each level.
const maxOutlineDepth = 100

// fillFrom gives the event that has just been added what its line says.
func (t *Tree) fillFrom(l line, id string, hasInputs bool) error {
	kind, _ := gateIn(l.data)
	// Brackets with no digit, no type of gate and no parameter in them are words.
	isWords := kind == nil && !strings.ContainsAny(l.data, "0123456789") && t.undefinedIn(l.data) != ""
	if l.inBrackets != "" && isWords && l.data != "undeveloped" && l.data != "unknown" {
		l.description = l.inBrackets
		l.data = ""
	}
	events := t.model().Events
	events[len(events)-1].Label = strings.Join(strings.Fields(l.description), " ")
	if hasInputs {
		if _, err := t.Develop(id); err != nil {
			return err
		}
	}
	return t.Specify(id, l.data)
}
