package files

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"ramify/app/analysis"
	"ramify/app/internal/dialogs"
	"ramify/app/internal/versions"
	"ramify/editor"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/sheet"
	"ramify/widgets"
)

// This file holds the sheets of parameters and of events.

var sheetEndings = []string{".xlsx", ".csv", ".tsv", ".txt"}

func (f *Files) ExportParameters() {
	f.Dialogs.Export("parameters", "parameters", sheetEndings[:2], analysis.ParameterTable(f.Project()).Export)
}

func (f *Files) ExportEvents() {
	events := analysis.EventTable(f.Project())
	if len(events.Rows) == 0 {
		f.Complain(errors.New("the project has no basic events; add a fault tree first"))
		return
	}
	f.Dialogs.Export("events", "events", sheetEndings[:2], events.Export)
}

func (f *Files) ImportParameters() {
	f.Dialogs.Pick("Import parameters", "", sheetEndings, func(path string) error {
		data, err := projects.ReadFile(path)
		if err != nil {
			return err
		}
		return f.preview("import parameters", nil, func(p *projects.Project) ([]string, error) {
			return sheet.ImportParameters(p, filepath.Base(path), data)
		})
	})
}

// Beyond so many, a preview only counts the changes.
const changesPreviewed = 200

// preview shows what reading a sheet would change, and then asks. More are further choices.
func (f *Files) preview(step string, more []dialogs.Choice, read func(*projects.Project) ([]string, error)) error {
	p := f.Project().Clone()
	notes, err := read(p)
	if err != nil {
		return err
	}
	if err := p.UnitsKept(f.Project()); err != nil {
		return err
	}
	lines := lists.Map(notes, editor.Sentence)
	changes := projects.Diff(f.Project(), p)
	if changes == nil {
		lines = append(lines, "The table agrees with the project.")
		f.Dialogs.Ask("Nothing would change", strings.Join(lines, "\n"), append(more, dialogs.Choice{Text: "OK"})...)
		return nil
	}
	for _, change := range changes[:min(len(changes), changesPreviewed)] {
		lines = append(lines, change.Title()+"\n      "+strings.Join(versions.Details(change), "\n      "))
	}
	if rest := len(changes) - changesPreviewed; rest > 0 {
		lines = append(lines, fmt.Sprintf("There are %d more changes.", rest))
	}
	apply := dialogs.Choice{Text: "Apply", Act: func() {
		err := f.Edit(editor.Step{Name: step}, func(p *projects.Project) error {
			_, err := read(p)
			return err
		})
		f.Dialogs.ShowError("The sheet cannot be applied", err)
	}}
	f.Dialogs.Ask("This will change", strings.Join(lines, "\n"),
		slices.Concat([]dialogs.Choice{{Text: "Cancel"}}, more, []dialogs.Choice{apply})...)
	return nil
}

// eventSheet is one that is being imported.
type eventSheet struct {
	files    *Files
	name     string
	data     []byte
	headings []string
	reading  sheet.EventImport
}

// ImportEvents first asks what each column holds, if there is one that it does not recognise.
func (f *Files) ImportEvents() {
	f.Dialogs.Pick("Import events", "", sheetEndings, func(path string) error {
		data, err := projects.ReadFile(path)
		if err != nil {
			return err
		}
		s := &eventSheet{files: f, name: filepath.Base(path), data: data}
		headings, roles, err := sheet.EventHeadings(s.name, data)
		if err != nil {
			return err
		}
		s.headings = headings
		s.reading = sheet.EventImport{Tree: f.Place.Model, Roles: map[string]string{}}
		for i, heading := range headings {
			s.reading.Roles[heading] = roles[i]
		}
		if slices.Contains(roles, "") {
			s.assignColumns()
		} else {
			s.preview()
		}
		return nil
	})
}

func (s *eventSheet) preview() {
	assign := dialogs.Choice{Text: "Assign columns…", Act: s.assignColumns}
	err := s.files.preview("import events", []dialogs.Choice{assign}, func(p *projects.Project) ([]string, error) {
		return s.reading.Read(p, s.name, s.data)
	})
	if err != nil {
		s.files.Dialogs.Ask("The sheet cannot be read", widgets.FirstLines(err.Error(), 12), assign,
			dialogs.Choice{Text: "OK"})
	}
}

func (s *eventSheet) assignColumns() {
	rows := func() []widgets.Row {
		rows := []widgets.Row{widgets.Explain("Say what each column of " + s.name + " holds. A unit is taken " +
			"from its heading. The law of an event follows from the columns that its row fills.")}
		for _, heading := range s.headings {
			title := widgets.Input{Kind: widgets.Statement, Value: heading}
			role := widgets.Input{Kind: widgets.Choice, Hint: "not read", Options: sheet.EventRoles()}
			role.Value = s.reading.Roles[heading]
			role.Finish = func(chosen string) error {
				s.reading.Roles[heading] = chosen
				return nil
			}
			rows = append(rows, widgets.Line("", title, role))
		}
		return rows
	}
	s.files.Dialogs.Form("Assign the columns", rows,
		dialogs.Choice{Text: "Cancel"}, dialogs.Choice{Text: "Preview", Act: s.preview})
}
