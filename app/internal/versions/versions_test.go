package versions

import (
	"errors"
	"slices"
	"testing"

	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/examples"
)

func tree(events ...projects.Event) *projects.Project {
	p := projects.New()
	p.Models = []projects.Model{{ID: "m", Kind: projects.FaultTree, Events: events}}
	p.Models[0].Gates = []projects.Gate{{ID: "T", Type: "or", Inputs: p.Models[0].EventIDs()}}
	return p
}

func TestRenamesAreRecognisedOnlyWhereTheyArePlain(t *testing.T) {
	event := func(id string, law projects.Value, label string) projects.Event {
		return projects.Event{ID: id, Law: law, Remarks: projects.Remarks{Label: label}}
	}
	const low, high = "probability(0.1)", "probability(0.2)"
	for name, c := range map[string]struct {
		old, next *projects.Project
		want      []string
	}{
		"the same fields": {tree(event("A", low, "")), tree(event("X", low, "")), []string{"Renamed event X of m"}},
		"the same description": {
			tree(event("A", low, "Pump")), tree(event("X", high, "Pump")), []string{"Renamed event X of m"},
		},
		"nothing alike": {
			tree(event("A", low, "")), tree(event("X", high, "")),
			[]string{"Changed gate T of m", "Added event X of m", "Removed event A of m"},
		},
		"two alike": {
			tree(event("A", low, "")), tree(event("X", low, ""), event("Y", low, "")),
			[]string{"Changed gate T of m", "Added event X of m", "Added event Y of m", "Removed event A of m"},
		},
	} {
		_, changes := Compare(c.old, c.next)
		if got := lists.Map(changes, projects.Change.Title); !slices.Equal(got, c.want) {
			t.Errorf("%s: %q", name, got)
		}
		if name == "the same description" && len(changes[0].Fields) != 2 {
			t.Errorf("the change of law is lost: %v", changes)
		}
	}
}

func TestRenamingOneOfEachKindLeavesNoOtherChange(t *testing.T) {
	for _, e := range examples.All() {
		old, _, err := examples.Open(examples.Prefix + e.Name)
		if err != nil {
			t.Fatal(err)
		}
		next := old.Clone()
		m := old.Models[0]
		want := 3
		if ids := m.NodeIDs(); len(ids) > 0 {
			err = next.RenameNode(m.ID, ids[0], "otherNode")
		} else {
			want--
		}
		err = errors.Join(err, next.RenameParameter(old.Parameters[0].Name, "otherParameter"),
			next.RenameAnalysis(old.Analyses[0].ID, "otherAnalysis"))
		if err != nil {
			t.Fatal(err)
		}
		aligned, changes := Compare(old, next)
		if len(changes) != want || projects.Diff(aligned, next) != nil {
			t.Errorf("%s: %v", e.Name, changes)
		}
		next = old.Clone()
		if err := next.RenameModel(m.ID, "otherModel"); err != nil {
			t.Fatal(err)
		}
		if _, changes := Compare(old, next); len(changes) != 1 {
			t.Errorf("%s, with its model renamed: %v", e.Name, changes)
		}
	}
}
