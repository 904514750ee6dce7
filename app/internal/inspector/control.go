package inspector

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2/theme"

	"ramify/editor"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/widgets"
)

// control returns the document control of a project that is being edited, or a copy of that of the open one.
func (in *Inspector) control(p *projects.Project) *element.DocumentControl {
	if p.Document != nil {
		return p.Document
	}
	if p == in.Project() {
		return &element.DocumentControl{} // The open project is never changed in place.
	}
	p.Document = &element.DocumentControl{}
	return p.Document
}

// controlRows edit what the report says about itself.
func (in *Inspector) controlRows(s editor.Sheet) []widgets.Row {
	rows := []widgets.Row{widgets.Title("Report")}
	type place func(*element.DocumentControl) *string
	add := func(label, hint string, isProse bool, at place) {
		input := editor.Text(s, "report's "+label, hint, func(p *projects.Project) *string { return at(in.control(p)) })
		if isProse {
			input.Kind = widgets.Prose
		}
		rows = append(rows, widgets.Line(label, input))
	}
	add("Number", "of the document", false, func(c *element.DocumentControl) *string { return &c.Number })
	add("Revision", "", false, func(c *element.DocumentControl) *string { return &c.Revision })
	add("Status", "draft, or issued", false, func(c *element.DocumentControl) *string { return &c.Status })
	add("Author", "", false, func(c *element.DocumentControl) *string { return &c.Author })
	add("Checker", "", false, func(c *element.DocumentControl) *string { return &c.Checker })
	add("Scope", "what it covers", true, func(c *element.DocumentControl) *string { return &c.Scope })
	add("Assumptions", "one to a line", true, func(c *element.DocumentControl) *string { return &c.Assumptions })
	return slices.Concat(rows, in.historyRows(s), in.sectionRows(s))
}

func (in *Inspector) changeControl(s editor.Sheet, what string, edit func(*element.DocumentControl)) error {
	return s.Host.Edit(editor.Step{Name: what}, func(p *projects.Project) error {
		edit(in.control(p))
		return nil
	})
}

func (in *Inspector) historyRows(s editor.Sheet) []widgets.Row {
	rows := []widgets.Row{widgets.Title("Revision history")}
	for i, past := range in.control(in.Project()).History {
		change := editor.Text(s, fmt.Sprint("history ", i+1), "what changed", func(p *projects.Project) *string {
			return &in.control(p).History[i].Change
		})
		remove := widgets.Action("", theme.DeleteIcon(), func() error {
			return in.changeControl(s, "delete revision", func(c *element.DocumentControl) {
				c.History = slices.Delete(c.History, i, i+1)
			})
		})
		rows = append(rows, widgets.Row{
			Key: fmt.Sprint("history ", i), Label: past.Revision, Inputs: []widgets.Input{change, remove},
		})
	}
	enter := widgets.Action("Enter this revision", theme.ContentAddIcon(), func() error {
		if in.control(in.Project()).Revision == "" {
			return errors.New("the report has no revision yet; give it one above")
		}
		return in.changeControl(s, "enter revision", func(c *element.DocumentControl) {
			today := time.Now().Format(time.DateOnly)
			c.History = append(c.History, element.Revision{Revision: c.Revision, Date: today, Author: c.Author})
		})
	})
	return append(rows, widgets.Row{Key: "enter revision", Inputs: []widgets.Input{enter}})
}

func (in *Inspector) sectionRows(s editor.Sheet) []widgets.Row {
	rows := []widgets.Row{widgets.Title("Sections of the report")}
	for _, section := range element.ReportSections {
		isShown := !slices.Contains(in.control(in.Project()).Omit, section.Name)
		tick := widgets.Tick(section.Title, isShown, func(on bool) error {
			return in.changeControl(s, "choose sections", func(c *element.DocumentControl) {
				c.Omit = slices.DeleteFunc(c.Omit, func(name string) bool { return name == section.Name })
				if !on {
					c.Omit = append(c.Omit, section.Name)
				}
			})
		})
		rows = append(rows, widgets.Row{Key: section.Name, Inputs: []widgets.Input{tick}})
	}
	return rows
}
