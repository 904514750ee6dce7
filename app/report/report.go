package report

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"ramify/app/analysis"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// Origin says what a report is of.
type Origin struct {
	Version string
	// Files holds the name and the bytes of each that was read.
	Files []File
	// Notes say how the project differs from them, and what an import left out.
	Notes []string
	// Omit names sections to leave out, beside those that the project does.
	Omit []string
}

// File is one that a report vouches for.
type File struct {
	Name string
	Data []byte
}

type writer struct {
	*Document
	project  *projects.Project
	origin   Origin
	control  element.DocumentControl
	elements []projects.Element
	// parameters is the set of their names.
	parameters map[string]bool
	outcomes   []analysis.Outcome
	// added are those of the analyses that the report has added.
	added []analysis.Outcome
	// hasInputs is set once the table of inputs is written.
	hasInputs bool
	// changesListed numbers those of a change record.
	changesListed int
}

func newWriter(p *projects.Project, origin Origin) *writer {
	w := &writer{
		Document:   &Document{Title: cmp.Or(p.Title, origin.Files[0].Name)},
		project:    p,
		origin:     origin,
		elements:   p.Elements(),
		parameters: lists.Set(p.ParameterNames()),
	}
	if p.Document != nil {
		w.control = *p.Document
	}
	file := origin.Files[0]
	w.Footer = fmt.Sprintf("%s · SHA-256 %.6x… · Ramify %s", file.Name, sha256.Sum256(file.Data), origin.Version)
	if name := strings.Trim(w.control.Number+", "+w.control.Revision, ", "); name != "" {
		w.Footer = name + " · " + w.Footer
	}
	return w
}

// Write solves a project and writes it up. An analysis that cannot be done is reported as such, and counted in failed.
func Write(ctx context.Context, p *projects.Project, origin Origin) (d *Document, failed int, err error) {
	if len(origin.Files) == 0 {
		return nil, 0, errors.New("a report names the file that it is about; give the origin one")
	}
	w := newWriter(p, origin)
	omitted, err := w.omitted()
	if err != nil {
		return nil, 0, err
	}
	w.outcomes, err = analysis.RunAll(ctx, p)
	if err != nil {
		return nil, 0, err
	}
	w.front(omitted)
	writers := map[string]func(){
		"requirements": func() { w.requirements(ctx) },
		"summary":      w.summary,
		"assumptions":  w.assumptions,
		"inputs":       w.inputs,
		"models":       func() { w.models(ctx) },
		"analyses":     func() { w.analyses(ctx) },
		"review":       w.review,
		"definitions":  w.definitions,
	}
	for _, section := range element.ReportSections {
		if !slices.Contains(omitted, section) {
			w.heading(Chapter, section.Title)
			writers[section.Name]()
		}
	}
	w.heading(Chapter, "Approval")
	w.signatures()
	failures := lists.Filter(w.outcomes, func(o analysis.Outcome) bool { return o.Err != nil })
	return w.Document, len(failures), ctx.Err()
}

// omitted returns the sections that are to be left out.
func (w *writer) omitted() ([]element.ReportSection, error) {
	asked := slices.Concat(w.control.Omit, w.origin.Omit)
	names := lists.Map(element.ReportSections, func(s element.ReportSection) string { return s.Name })
	for _, name := range asked {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("a report has no section %q to leave out; it has %s", name,
				strings.Join(names, ", "))
		}
	}
	return lists.Filter(element.ReportSections, func(s element.ReportSection) bool {
		return slices.Contains(asked, s.Name)
	}), nil
}

// front writes the title, the document control and the contents.
func (w *writer) front(omitted []element.ReportSection) {
	w.Say(Title, w.Title)
	w.captioned("Document control", grid{headings: []string{"Item", "Entry"}, rows: w.facts()})
	w.captioned("Revision history", grid{
		headings: []string{"Revision", "Date", "Author", "Change"},
		rows: lists.Map(w.control.History, func(r element.Revision) []string {
			return []string{r.Revision, r.Date, r.Author, r.Change}
		}),
	})
	for _, note := range w.origin.Notes {
		w.Say(Warning, sentence(note))
	}
	if len(omitted) > 0 {
		titles := lists.Map(omitted, func(s element.ReportSection) string { return s.Title })
		w.Say(Warning, "These sections are left out: "+strings.Join(titles, "; ")+".")
	}
	w.addContents()
}

const filesFact = "File and SHA-256"

// facts say which document this is, and which files it vouches for.
func (w *writer) facts() [][]string {
	const missing = "Not given"
	files := lists.Map(w.origin.Files, func(file File) string {
		return fmt.Sprintf("%s\n%x", file.Name, sha256.Sum256(file.Data))
	})
	return [][]string{
		{"Number", cmp.Or(w.control.Number, missing)},
		{"Revision", cmp.Or(w.control.Revision, missing)},
		{"Status", cmp.Or(w.control.Status, missing)},
		{"Author", cmp.Or(w.control.Author, missing)},
		{"Checker", cmp.Or(w.control.Checker, missing)},
		{filesFact, strings.Join(files, "\n")},
		{"Solved", fmt.Sprintf("%s, by Ramify %s", time.Now().Format(time.DateOnly), w.origin.Version)},
	}
}

func (w *writer) signatures() {
	const room = "________________"
	row := func(role, name string) []string { return []string{role + "\n ", cmp.Or(name, room), room, room} }
	w.captioned("Signatures", grid{
		headings: []string{"Role", "Name", "Date", "Signature"},
		rows:     [][]string{row("Prepared by", w.control.Author), row("Checked by", w.control.Checker)},
	})
}

func (w *writer) summary() {
	for _, o := range w.outcomes {
		w.answer(o)
	}
}

// sentence ends a message, and leaves its first word alone, as that may be a name.
func sentence(text string) string { return "Note: " + strings.TrimRight(text, ".") + "." }

func titled(label, id string) string {
	if label == "" {
		return id
	}
	return label + " (" + id + ")"
}

func (w *writer) remarks(r projects.Remarks) {
	w.Say(Body, r.Note)
	if r.Source != "" {
		w.Say(Small, "Source: "+r.Source)
	}
}

func (w *writer) answer(o analysis.Outcome) {
	w.Say(Caption, titled(o.Analysis.Label, o.Analysis.ID))
	if o.Err != nil {
		w.Say(Warning, "Not solved: "+o.Err.Error())
	}
	for _, r := range o.Results {
		text := r.Summary
		if !r.Exact {
			text += " Not exact: its error is stated with the analysis."
		}
		if len(r.Warnings) > 0 {
			text += " See its warnings."
		}
		w.Say(Body, text)
	}
}
