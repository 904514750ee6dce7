package projects

import (
	"reflect"

	"ramify/projects/internal/deep"
)

// Clone returns a copy that shares nothing with p.
func (p *Project) Clone() *Project { return deep.Copy(p) }

// Revise returns p as changed by edit, leaving p itself alone. The two share
// every list that did not change, which keeps a long undo history small, so
// neither may be changed in place afterwards. If nothing changed it returns p.
func (p *Project) Revise(edit func(*Project) error) (*Project, error) {
	c := p.Clone()
	if err := edit(c); err != nil {
		return p, err
	}
	modelsDiffer := false
	for i := range c.Models {
		if old := p.Model(c.Models[i].ID); old != nil && deep.Share(&c.Models[i], old) {
			modelsDiffer = true
		}
	}
	if modelsDiffer {
		// Comparing them again would take as long as the edit.
		models := c.Models
		c.Models = nil
		deep.Share(c, p)
		c.Models = models
	} else {
		deep.Share(c, p)
	}
	if reflect.DeepEqual(c.Document, p.Document) {
		c.Document = p.Document
	}
	for id, placements := range c.Layout {
		if reflect.DeepEqual(placements, p.Layout[id]) {
			c.Layout[id] = p.Layout[id]
		}
	}
	if !modelsDiffer && reflect.DeepEqual(c, p) {
		return p, nil
	}
	return c, nil
}

// SameMeaning reports whether two projects differ in layout and recorded results at most.
func (p *Project) SameMeaning(other *Project) bool {
	a := *p
	b := *other
	a.Layout = nil
	b.Layout = nil
	a.Recorded = nil
	b.Recorded = nil
	return reflect.DeepEqual(a, b)
}
