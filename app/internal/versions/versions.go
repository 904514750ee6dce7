// Package versions compares two versions of a project, and recognises what was renamed between them.
package versions

import (
	"fmt"
	"maps"
	"slices"

	"ramify/internal/lists"
	"ramify/projects"
)

// A gate is recognised once its inputs are. What is renamed deeper than this shows as removed and added.
const maxRounds = 40

// Compare lists the changes from one version to the next. A renamed element is one change, whose first field is
// its id. Aligned is the old version under the new names, so that its results can be set beside the new ones.
func Compare(old, next *projects.Project) (aligned *projects.Project, changes []projects.Change) {
	aligned = old
	changes = projects.Diff(old, next)
	var renames []projects.Change
	for range maxRounds {
		found := candidates(aligned, next, changes)
		if found == nil {
			break
		}
		renamed := aligned.Clone()
		for _, c := range found {
			if rename(renamed, c) != nil {
				return aligned, merged(renames, changes) // It may have been done by half.
			}
		}
		aligned = renamed
		renames = append(renames, found...)
		changes = projects.Diff(aligned, next)
	}
	return aligned, merged(renames, changes)
}

// merged gives each rename the other changes of its element.
func merged(renames, changes []projects.Change) []projects.Change {
	type key struct{ model, kind, id string }
	places := map[key]int{}
	for i, c := range renames {
		places[key{c.Model, c.Kind, c.ID}] = i
	}
	for _, c := range changes {
		if i, isRenamed := places[key{c.Model, c.Kind, c.ID}]; isRenamed {
			renames[i].Fields = append(renames[i].Fields, c.Fields...)
		} else {
			renames = append(renames, c)
		}
	}
	return renames
}

func rename(p *projects.Project, c projects.Change) error {
	old := c.Fields[0].Old
	switch c.Kind {
	case "model":
		return p.RenameModel(old, c.ID)
	case "parameter":
		return p.RenameParameter(old, c.ID)
	case "scenario":
		return p.RenameScenario(old, c.ID)
	case "analysis":
		return p.RenameAnalysis(old, c.ID)
	}
	return p.RenameNode(c.Model, old, c.ID)
}

// candidates pairs a removed element with an added one of its kind, where they alone have the same fields, or
// else the same description.
func candidates(old, next *projects.Project, changes []projects.Change) []projects.Change {
	models := lists.Filter(changes, func(c projects.Change) bool { return c.Kind == "model" })
	nodesOf := func(c projects.Change) string {
		m := next.Model(c.ID)
		if c.What == projects.Removed {
			m = old.Model(c.ID)
		}
		return fmt.Sprintf("%s %q", m.Kind, slices.Sorted(slices.Values(m.NodeIDs())))
	}
	// The nodes of a renamed model can be compared only after that.
	for _, likeness := range []func(projects.Change) string{nodesOf, description} {
		if found := pairs(models, likeness); found != nil {
			return found
		}
	}
	nodes := map[string]map[string]bool{}
	for _, p := range []*projects.Project{old, next} {
		for _, m := range p.Models {
			nodes[m.ID] = lists.Set(append(m.NodeIDs(), slices.Collect(maps.Keys(nodes[m.ID]))...))
		}
	}
	others := lists.Filter(changes, func(c projects.Change) bool {
		isNamed := slices.Contains([]string{"parameter", "scenario", "analysis"}, c.Kind)
		return isNamed || c.Kind != "model" && nodes[c.Model][c.ID]
	})
	if found := pairs(others, allFields); found != nil {
		return found
	}
	return pairs(others, description)
}

func allFields(c projects.Change) string {
	fields := lists.Map(c.Fields, func(f projects.Edited) string { return f.Name + "=" + f.Old + f.New })
	return fmt.Sprintf("%q", fields)
}

func description(c projects.Change) string {
	if f := lists.Find(c.Fields, func(f *projects.Edited) bool { return f.Name == "label" }); f != nil {
		return f.Old + f.New
	}
	return ""
}

// pairs returns a rename wherever just one removed and one added element have a likeness.
func pairs(changes []projects.Change, likeness func(projects.Change) string) (renames []projects.Change) {
	type key struct{ what, model, kind, likeness string }
	var order []key
	alike := map[key][]projects.Change{}
	for _, c := range changes {
		if c.What != projects.Added && c.What != projects.Removed {
			continue
		}
		k := key{c.What, c.Model, c.Kind, likeness(c)}
		if c.Kind == "model" {
			k.model = ""
		}
		order = append(order, k)
		alike[k] = append(alike[k], c)
	}
	for _, k := range order {
		removed := alike[key{projects.Removed, k.model, k.kind, k.likeness}]
		if k.what != projects.Added || k.likeness == "" || len(alike[k]) != 1 || len(removed) != 1 {
			continue
		}
		c := alike[k][0]
		c.What = projects.Changed
		c.Fields = []projects.Edited{{Name: "id", Old: removed[0].ID, New: c.ID}}
		renames = append(renames, c)
	}
	return renames
}
