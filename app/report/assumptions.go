package report

import (
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
)

// assumptions gives the author's, and those that follow from the models.
func (w *writer) assumptions() {
	w.heading(Section, "Scope")
	w.Say(Body, w.control.Scope)
	w.remarks(w.project.Remarks)
	if w.control.Scope+w.project.Note == "" {
		w.Say(Body, "The author has stated no scope.")
	}
	w.heading(Section, "The author's assumptions")
	stated := strings.FieldsFunc(w.control.Assumptions, func(r rune) bool { return r == '\n' })
	for _, line := range stated {
		w.Say(Body, "• "+line)
	}
	if len(stated) == 0 {
		w.Say(Body, "The author has stated none.")
	}
	w.heading(Section, "Assumptions that the methods make")
	g := grid{headings: []string{"Model", "Assumption", "Applies to"}}
	for i := range w.project.Models {
		m := &w.project.Models[i]
		for _, text := range study.KindOf(m).Assumes {
			g.rows = append(g.rows, []string{m.ID, text, "The whole model"})
		}
		g.rows = append(g.rows, assumedOfEvents(m)...)
	}
	w.captioned("Assumptions that follow from the models", g)
}

// assumedOfEvents has a row for each assumption that some events' laws, marks or common causes make.
func assumedOfEvents(m *projects.Model) (rows [][]string) {
	var texts []string
	events := map[string][]string{}
	note := func(text string, ids ...string) {
		if text != "" {
			texts = lists.AppendNew(texts, text)
			events[text] = append(events[text], ids...)
		}
	}
	for _, e := range m.Leaves() {
		if law := element.LawOf(&e); law != nil {
			note(law.Assumes, e.ID)
		}
		if linked, _ := e.Linked(); linked != "" {
			note("The event follows the model "+linked+", and takes on its assumptions.", e.ID)
		}
		if e.Enabler {
			note("The event is an enabler: it is never the one that brings the top event about.", e.ID)
		}
	}
	for _, group := range m.CommonCauses {
		note("The members of the common-cause group "+group.ID+" fail together as its "+group.Type+
			" model says.", group.Members...)
	}
	return lists.Map(texts, func(text string) []string { return []string{m.ID, text, suggest.List(events[text])} })
}
