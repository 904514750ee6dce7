package branches

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"ramify/internal/columns"
	"ramify/projects"
)

// Replacement puts one text for another in the ids and the descriptions of a model's nodes.
type Replacement struct {
	Old, New              string
	InIDs, InDescriptions bool
	MatchCase             bool
	// WholeWords leaves alone a match that runs on into other letters: A in ALARM, but not in A_1 or PumpA.
	WholeWords bool
}

// Change is what a replacement does to one id or description.
type Change struct{ From, To string }

func (r Replacement) apply(pattern *regexp.Regexp, text string) string {
	var out strings.Builder
	done := 0
	for _, match := range pattern.FindAllStringIndex(text, -1) {
		if !r.WholeWords || isWordBreak(text, match[0]) && isWordBreak(text, match[1]) {
			out.WriteString(text[done:match[0]] + r.New)
			done = match[1]
		}
	}
	return out.String() + text[done:]
}

// isWordBreak reports whether a word may begin or end at a place, as it does before the A of PumpA.
func isWordBreak(text string, at int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:at])
	after, _ := utf8.DecodeRuneInString(text[at:])
	if unicode.IsLetter(before) && unicode.IsLetter(after) {
		return unicode.IsLower(before) && unicode.IsUpper(after)
	}
	return !unicode.IsDigit(before) || !unicode.IsDigit(after)
}

// cell is an id or a description that is to change.
type cell struct {
	list   *columns.List
	row    columns.Row
	column int
	Change
}

func (r Replacement) cells(p *projects.Project, model string) (cells []cell) {
	if r.Old == "" {
		return nil
	}
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(r.Old, "?"))
	if !r.MatchCase {
		quoted = "(?i)" + quoted
	}
	pattern := regexp.MustCompile(quoted)
	m := p.Model(model)
	for _, list := range columns.Of(m.Kind) {
		if list == &columns.Parameters {
			continue
		}
		for i := range list.IDs(p, m) {
			row := columns.Row{Project: p, Model: m, Index: i}
			for column, wanted := range []bool{r.InIDs && list.Column("ID") == 0, r.InDescriptions} {
				from := list.Columns[column].Get(row)
				if to := r.apply(pattern, from); wanted && to != from {
					cells = append(cells, cell{list, row, column, Change{from, to}})
				}
			}
		}
	}
	return cells
}

// Preview lists what Apply would change.
func (r Replacement) Preview(p *projects.Project, model string) (changes []Change) {
	for _, c := range r.cells(p, model) {
		changes = append(changes, c.Change)
	}
	return changes
}

// Apply makes the replacement in a model of any kind. All that refers to an id follows it.
func (r Replacement) Apply(p *projects.Project, model string) error {
	// A new id may be one that another node is about to give up, so what fails is tried again.
	for waiting := r.cells(p, model); len(waiting) > 0; {
		var failed []cell
		var faults []error
		for _, c := range waiting {
			if err := c.list.Set(c.row, map[int]string{c.column: c.To}); err != nil {
				failed = append(failed, c)
				faults = append(faults, err)
			}
		}
		if len(failed) == len(waiting) {
			return faults[0]
		}
		waiting = failed
	}
	return nil
}
