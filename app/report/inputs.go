package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/solvers/expr"
)

// dataFields are those that hold a model's data, with the power of time in their unit.
var dataFields = map[string]int{
	"law": 0, "delay": 0, "probability": 0, "factors": 0, "rate": units.Rate, "frequency": units.Rate,
	"cost": 0,
}

// wordFields hold no expression.
var wordFields = []string{"label", "note", "source", "sourceValue", "comment", "defaults"}

func isInput(e projects.Element) bool {
	return e.Model != "" && e.Kind != "model" && slices.ContainsFunc(e.Fields, func(f projects.Field) bool {
		_, isData := dataFields[f.Name]
		return isData
	})
}

// inputs has one table of every parameter, and of every element that holds data.
func (w *writer) inputs() {
	w.Say(Body, fmt.Sprintf("The unit of time is %s, wherever no other is given. tri(low, mode, high) is a "+
		"triangular fuzzy number, whose crisp value is its mode.", w.project.Unit()))
	g := grid{headings: []string{"Input", "Description", "Law", "Value", "Source", "Used in"}}
	users := w.parameterUsers()
	for _, x := range w.project.Parameters {
		source := x.Source
		if !w.project.IsLiteral(x.Value) {
			source = cmp.Or(source, "Derived")
		}
		law := "Parameter"
		if x.Distribution != "" {
			law += ", distributed as " + string(x.Distribution)
		}
		g.rows = append(g.rows, []string{
			x.Name, described(x.Label, x.Note), law, units.Attach(string(x.Value), x.Unit),
			cited(cmp.Or(source, "None given"), x.SourceValue), cmp.Or(suggest.List(users[x.Name]), "Nothing"),
		})
	}
	for i := range w.project.Models {
		g.rows = append(g.rows, w.inputsOf(&w.project.Models[i])...)
	}
	w.captioned("Every input, with its source", g)
	w.hasInputs = true
	w.list("", "scenario")
}

func described(label, note string) string { return strings.Trim(label+". "+note, ". ") }

// parameterUsers lists, for each name, the elements whose expressions hold it.
func (w *writer) parameterUsers() map[string][]string {
	users := map[string][]string{}
	for _, e := range w.elements {
		var names []string
		for _, f := range e.Fields {
			if !slices.Contains(wordFields, f.Name) && !slices.Contains(namingFields, f.Name) {
				names = lists.AppendNew(names, expr.Names(f.Text)...)
			}
		}
		for _, name := range names {
			users[name] = append(users[name], e.ID)
		}
	}
	return users
}

// namingFields hold the names of elements or of kinds, which may be spelt as a parameter is.
var namingFields = strings.Fields("title kind model top inputs members type group same node unit of unknown")

func (w *writer) inputsOf(m *projects.Model) (rows [][]string) {
	gates := map[string][]string{}
	for _, gate := range m.Gates {
		for _, input := range gate.Inputs {
			gates[input] = append(gates[input], gate.ID)
		}
	}
	for _, e := range w.elements {
		if e.Model != m.ID || !isInput(e) {
			continue
		}
		law, value := w.lawAndValue(e)
		source := cited(e.Field("source").Text, e.Field("sourceValue").Text)
		if law == linkLaw {
			source = cmp.Or(source, "The model that it reads")
		}
		used := m.ID
		if gates[e.ID] != nil {
			used += ": " + suggest.List(gates[e.ID])
		}
		rows = append(rows, []string{
			e.ID, described(e.Field("label").Text, e.Field("note").Text), law, value,
			cmp.Or(source, w.inheritedSource(m, e, value)), used,
		})
	}
	return rows
}

// inheritedSource stands for an element that has no source of its own.
func (w *writer) inheritedSource(m *projects.Model, e projects.Element, value string) string {
	var names []string
	for _, f := range e.Fields {
		if _, isData := dataFields[f.Name]; isData {
			names = append(names, expr.Names(f.Text)...)
		}
	}
	isParameter := func(name string) bool { return w.parameters[name] }
	switch {
	case value == "":
		return ""
	case slices.ContainsFunc(names, isParameter) && hasBareNumber(e):
		return "See its parameters. Its own number has " + ownSource(m)
	case slices.ContainsFunc(names, isParameter):
		return "See its parameters"
	case m.Source != "":
		return "That of its model"
	}
	return "None given"
}

// hasBareNumber reports whether a law has a number for one of its arguments.
func hasBareNumber(e projects.Element) bool {
	_, arguments := projects.Value(cmp.Or(e.Field("law").Text, e.Field("delay").Text)).Call()
	return slices.ContainsFunc(arguments, func(argument string) bool { return len(expr.Names(argument)) == 0 })
}

func ownSource(m *projects.Model) string {
	if m.Source != "" {
		return "the source of its model"
	}
	return "no source"
}

// linkLaw stands for the law of an event that reads another model.
const linkLaw = "Link"

func (w *writer) lawAndValue(e projects.Element) (law, value string) {
	if own := e.Field("law").Text; own != "" {
		return w.spellLaw(projects.Value(own))
	}
	var names, values []string
	for _, f := range e.Fields {
		if power, isData := dataFields[f.Name]; isData {
			if f.Name == "cost" && e.Kind == "state" {
				power = units.Rate
			}
			names = append(names, element.Heading(f.Name))
			values = append(values, w.withUnit(f.Text, power))
		}
	}
	return strings.Join(names, "\n"), strings.Join(values, "\n")
}

// spellLaw names an event's law, and gives each of its arguments on a line.
func (w *writer) spellLaw(law projects.Value) (title, arguments string) {
	if linked, _ := (&projects.Event{Law: law}).Linked(); linked != "" {
		return linkLaw, string(law)
	}
	name, given := law.Call()
	kind := element.LawFitting(name, len(given))
	if kind == nil {
		return "Not known", string(law)
	}
	quantities := kind.Form().Arguments
	var lines []string
	for i := range min(len(given), len(quantities)) {
		power := element.Quantities[quantities[i]].TimePower
		lines = append(lines, quantities[i]+": "+w.withUnit(given[i], power))
	}
	return element.Heading(cmp.Or(kind.Title, kind.Name)), strings.Join(lines, "\n")
}

// withUnit gives a bare number the project's unit. Any other expression has that of its parts.
func (w *writer) withUnit(text string, timePower int) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil {
		return text
	}
	return units.Attach(text, units.Of(timePower, w.project.Unit()))
}

// cited words a source, and says so if it was given for another value.
func cited(source, givenFor string) string {
	if source == "" || givenFor == "" {
		return source
	}
	return fmt.Sprintf("Not confirmed: given for %s, before the value was changed. %s", givenFor, source)
}
