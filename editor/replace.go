package editor

import (
	"fmt"
	"strings"

	"ramify/internal/branches"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/widgets"
)

// Replace asks for a text to find in the ids and descriptions of the model, and what to put for it.
func (c *Canvas) Replace() {
	if c.rules == nil {
		return
	}
	r := &branches.Replacement{InIDs: true, InDescriptions: true, MatchCase: true}
	tick := func(label string, on *bool) widgets.Input {
		return widgets.Tick(label, *on, func(now bool) error {
			*on = now
			return nil
		})
	}
	rows := func() []widgets.Row {
		return []widgets.Row{
			widgets.Line("Find", wordsInput(&r.Old, "")),
			widgets.Line("Replace with", wordsInput(&r.New, "")),
			widgets.Line("In", tick("ids", &r.InIDs), tick("descriptions", &r.InDescriptions)),
			widgets.Line("Only", tick("in the same case", &r.MatchCase), tick("whole words", &r.WholeWords)),
			previewRow(r.Preview(c.Host.Project(), c.model)),
		}
	}
	c.ask("Find and replace in "+c.model, rows, []Option{{"Replace all", func() {
		c.Do("replace", func(p *projects.Project) error { return r.Apply(p, c.model) })
	}}})
}

// ask shows a form. With nobody to ask, the last option is taken.
func (c *Canvas) ask(title string, rows func() []widgets.Row, options []Option) {
	if c.OnForm == nil {
		options[len(options)-1].Act()
		return
	}
	c.OnForm(title, rows, options)
}

func wordsInput(at *string, hint string) widgets.Input {
	set := func(text string) error {
		*at = text
		return nil
	}
	return widgets.Input{Value: *at, Hint: hint, Type: set, Finish: set}
}

// A preview shows so many changes.
const changesPreviewed = 6

func previewRow(changes []branches.Change) widgets.Row {
	lines := []string{"No id or description would change."}
	if len(changes) > 0 {
		lines[0] = fmt.Sprintf("Ids and descriptions that would change: %d", len(changes))
	}
	for _, change := range changes[:min(len(changes), changesPreviewed)] {
		lines = append(lines, surface.Shorten(change.From+"  →  "+change.To, 480, 11.5, false))
	}
	return widgets.Explain(strings.Join(lines, "\n"))
}
