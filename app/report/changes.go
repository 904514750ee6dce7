package report

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"ramify/app/analysis"
	"ramify/app/internal/versions"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// WriteChanges writes a change record: what differs between two versions of a project, and how each result moved.
func WriteChanges(ctx context.Context, old, next *projects.Project, before, after Origin) (*Document, error) {
	if len(before.Files) == 0 || len(after.Files) == 0 {
		return nil, errors.New("a change record names the files that it compares; give each origin one")
	}
	aligned, changes := versions.Compare(old, next)
	w := newWriter(next, after)
	w.Title = "Change record: " + w.Title
	w.Say(Title, w.Title)
	g := grid{headings: []string{"Item", "Before", "After"}}
	earlier := newWriter(old, before).facts()
	// A hash is too long to stand beside another.
	files := grid{headings: []string{"Version", filesFact}}
	for i, fact := range w.facts() {
		if fact[0] == filesFact {
			files.rows = [][]string{{"Before", earlier[i][1]}, {"After", fact[1]}}
			continue
		}
		g.rows = append(g.rows, []string{fact[0], earlier[i][1], fact[1]})
	}
	w.captioned("The versions that are compared", g)
	w.captioned("Their files", files)
	for _, note := range slices.Concat(before.Notes, after.Notes) {
		w.Say(Warning, sentence(note))
	}
	isWords := func(c projects.Change) bool { return c.What == projects.Reworded }
	w.heading(Chapter, "Changes to the models")
	w.changes("Changes in meaning", slices.DeleteFunc(slices.Clone(changes), isWords))
	w.Say(Small, "Positions, the order of elements and the spelling of numbers are not compared.")
	w.heading(Chapter, "Effect on the results")
	if err := w.movements(ctx, aligned); err != nil {
		return nil, err
	}
	w.heading(Chapter, "Changes to the words alone")
	w.changes("Changes that no result depends on", lists.Filter(changes, isWords))
	w.heading(Chapter, "Approval")
	w.signatures()
	return w.Document, ctx.Err()
}

func (w *writer) changes(title string, changes []projects.Change) {
	g := grid{headings: []string{"No.", "Change", "Field", "Before", "After"}}
	for _, c := range changes {
		w.changesListed++
		number, what := strconv.Itoa(w.changesListed), c.Title()
		if len(c.Fields) == 0 {
			g.rows = append(g.rows, []string{number, what, "", "", ""})
		}
		for _, f := range c.Fields {
			g.rows = append(g.rows, []string{number, what, element.Heading(f.Name), f.Old, f.New})
			number, what = "", ""
		}
	}
	w.captioned(title, g)
	if g.rows == nil {
		w.Say(Body, "There are none.")
	}
}

func (w *writer) movements(ctx context.Context, old *projects.Project) error {
	before, err := analysis.RunAll(ctx, old)
	if err != nil {
		return err
	}
	now, err := analysis.RunAll(ctx, w.project)
	if err != nil {
		return err
	}
	g := grid{headings: []string{"Analysis", "How it moved"}}
	for _, m := range analysis.Movements(before, now) {
		g.rows = append(g.rows, []string{m.Title(), strings.Join(m.Details(), "\n")})
	}
	w.captioned("Each result, before and after", g)
	return nil
}
