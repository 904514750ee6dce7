package editor

import (
	"fmt"
	"maps"
	"slices"

	"ramify/editor/diagram"
	"ramify/internal/suggest"
	"ramify/projects"
)

// removal is what taking the selection away means where it is drawn, and nowhere else.
type removal struct {
	keys []diagram.Key
	// shared are the selected nodes that others use too, and users are those others.
	shared, users []string
	// kept marks the shared nodes and all below them.
	kept map[string]bool
}

func (c *Canvas) localRemoval() removal {
	drawnUnder := map[string]string{}
	doomed := map[string]bool{}
	for _, e := range c.scene.Edges {
		if e.From != nil && e.Into != nil && e.From.To == "" {
			drawnUnder[e.From.ID] = e.Into.ID
		}
	}
	for _, key := range c.selected {
		doomed[key.ID] = doomed[key.ID] || key.To == ""
	}
	isSelected := func(input, gate string) bool {
		return c.overlay.Selected[diagram.Key{ID: input, To: gate}] ||
			c.overlay.Selected[diagram.Key{ID: input, To: gate, Edge: true}]
	}
	shared := map[string]bool{}
	users := map[string]bool{}
	for _, g := range c.Model().Gates {
		for _, input := range g.Inputs {
			if doomed[input] && !doomed[g.ID] && drawnUnder[input] != g.ID && !isSelected(input, g.ID) {
				shared[input] = true
				users[g.ID] = true
			}
		}
	}
	r := removal{
		shared: slices.Sorted(maps.Keys(shared)),
		users:  slices.Sorted(maps.Keys(users)),
		kept:   map[string]bool{},
	}
	inputs := c.Model().Inputs()
	for queue := slices.Clone(r.shared); len(queue) > 0; queue = queue[1:] {
		if !r.kept[queue[0]] {
			r.kept[queue[0]] = true
			queue = append(queue, inputs[queue[0]]...)
		}
	}
	for _, key := range c.selected {
		if key.To == "" && r.kept[key.ID] {
			key.To = drawnUnder[key.ID] // It is only taken from its gate.
			if key.To == "" {
				continue
			}
		}
		if !r.kept[key.To] {
			r.keys = append(r.keys, key)
		}
	}
	return r
}

// remove deletes what some keys name. What is kept is laid out afresh, under a gate that still uses it.
func (c *Canvas) remove(step string, keys []diagram.Key, kept map[string]bool) bool {
	done := c.Do(step, func(p *projects.Project) error {
		c.steady(p)
		c.rules.Remove(p, c.model, keys)
		for i, at := range p.Layout[c.model] {
			if kept[at.ID] {
				p.Layout[c.model][i].At = nil
			}
		}
		if len(kept) > 0 {
			p.PruneLayout(c.model)
		}
		return nil
	})
	if done {
		c.Select()
	}
	return done
}

// Delete removes what is selected. If that is used elsewhere too, it asks whether here or everywhere.
func (c *Canvas) Delete() {
	if len(c.selected) == 0 || c.rules == nil {
		return
	}
	keys := c.selected
	local := c.localRemoval()
	if len(local.shared) == 0 {
		c.remove("delete", keys, nil)
		return
	}
	question := fmt.Sprintf("%s also feeds %s. Deleting it everywhere changes those gates too.", local.shared[0],
		suggest.List(local.users))
	if len(local.shared) > 1 {
		question = fmt.Sprintf("%s also feed %s. Deleting them everywhere changes those gates too.",
			suggest.List(local.shared), suggest.List(local.users))
	}
	c.Choose("Delete here or everywhere?", question,
		Option{"Everywhere", func() { c.remove("delete", keys, nil) }},
		Option{"Only here", func() { c.remove("delete", local.keys, local.kept) }})
}
