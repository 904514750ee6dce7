package projects

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/lists"
	"ramify/solvers/expr"
)

// The kinds of change.
const (
	Added   = "added"
	Removed = "removed"
	Changed = "changed"
	// Reworded is a change to words that no result depends on.
	Reworded = "reworded"
)

// Change is what happened to one element between two versions of a project.
type Change struct {
	What   string   `json:"change"`
	Model  string   `json:"model,omitempty"`
	Kind   string   `json:"kind"`
	ID     string   `json:"id"`
	Fields []Edited `json:"fields"`
}

// Edited is a field before and after.
type Edited struct {
	Name string `json:"name"`
	Old  string `json:"old"`
	New  string `json:"new"`
}

var wordFields = strings.Fields("title label note source defaults comment text")

// Title names the element and what happened to it.
func (c Change) Title() string {
	what := strings.ToUpper(c.What[:1]) + c.What[1:]
	if len(c.Fields) > 0 && c.Fields[0].Name == "id" {
		what = "Renamed"
	}
	return what + " " + Element{Model: c.Model, Kind: c.Kind, ID: c.ID}.String()
}

// Details has a line for each field.
func (c Change) Details() []string {
	return lists.Map(c.Fields, func(f Edited) string {
		if c.What == Added || c.What == Removed {
			return f.Name + ": " + f.Old + f.New
		}
		return fmt.Sprintf("%s: %s → %s", f.Name, cmp.Or(f.Old, "none"), cmp.Or(f.New, "none"))
	})
}

// Diff lists what differs in meaning, and after that in words. The order of
// elements, their positions and the spelling of numbers do not count.
func Diff(old, next *Project) (changes []Change) {
	type key struct{ model, kind, id string }
	before := map[key][]Element{}
	earlier := old.Elements()
	for _, e := range earlier {
		before[key{e.Model, e.Kind, e.ID}] = append(before[key{e.Model, e.Kind, e.ID}], e)
	}
	note := func(what string, e, from, to Element) {
		c := Change{What: what, Model: e.Model, Kind: e.Kind, ID: e.ID, Fields: []Edited{}}
		for i, f := range slices.Concat(to.Fields, from.Fields) {
			a := from.Field(f.Name)
			b := to.Field(f.Name)
			if a.meaning != b.meaning && (i < len(to.Fields) || b.Text == "") {
				c.Fields = append(c.Fields, Edited{f.Name, a.Text, b.Text})
				isWords := slices.Contains(wordFields, f.Name) || strings.HasPrefix(f.Name, controlPrefix)
				if what == Reworded && !isWords {
					c.What = Changed
				}
			}
		}
		if what != Reworded || len(c.Fields) > 0 {
			changes = append(changes, c)
		}
	}
	for _, e := range next.Elements() {
		if k := (key{e.Model, e.Kind, e.ID}); len(before[k]) == 0 {
			note(Added, e, Element{}, e)
		} else {
			note(Reworded, e, before[k][0], e)
			before[k] = before[k][1:]
		}
	}
	for _, e := range earlier {
		if k := (key{e.Model, e.Kind, e.ID}); len(before[k]) > 0 {
			note(Removed, e, before[k][0], Element{})
			before[k] = before[k][1:]
		}
	}
	rank := map[string]int{Reworded: 1}
	slices.SortStableFunc(changes, func(a, b Change) int { return rank[a.What] - rank[b.What] })
	return changes
}

// fieldsOfNames are those whose words are no expressions.
var fieldsOfNames = strings.Fields("inputs members type group down inhibitor same both on off model node " +
	"after barrier state negated sequence consequence auxiliary")

// Users lists the elements of a model that depend on some parameters, directly or through others.
func (p *Project) Users(model string, parameters []string) (ids []string) {
	moved := lists.Set(parameters)
	uses := func(text string) bool {
		return slices.ContainsFunc(expr.Names(text), func(name string) bool { return moved[name] })
	}
	for more := true; more; {
		more = false
		for _, x := range p.Parameters {
			if !moved[x.Name] && uses(string(x.Value)) {
				moved[x.Name] = true
				more = true
			}
		}
	}
	for _, e := range p.Elements() {
		if e.Model == model && e.Kind != "model" && slices.ContainsFunc(e.Fields, func(f Field) bool {
			return !slices.Contains(wordFields, f.Name) &&
				!slices.Contains(fieldsOfNames, f.Name) &&
				uses(f.Text)
		}) {
			ids = append(ids, e.ID)
		}
	}
	return ids
}
