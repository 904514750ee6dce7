package pnml

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// nets returns those of a file, in modules or not, and counts what else it holds as left out.
func nets(holder *element, left map[string]int) (all []*element) {
	for _, e := range holder.Children {
		switch {
		case e.Name == "module":
			all = append(all, nets(e, left)...)
		case e.Name == "net" && e.Attributes["active"] == "false":
			left["a net that is not active"]++
		case e.Name == "net":
			all = append(all, e)
		case !strings.HasPrefix(e.Name, "shared-"):
			left["<"+e.Name+">"]++
		}
	}
	return all
}

// composed returns the one net that TAPAAL's components make through the nodes that they share, or nil if there are
// none.
func composed(root *element, components []*element) *element {
	shared := map[string]*element{}
	for _, e := range root.Children {
		if strings.HasPrefix(e.Name, "shared-") {
			shared[e.Attributes["name"]] = e
		}
	}
	if len(shared) == 0 || len(components) == 0 {
		return nil
	}
	net := &element{
		Name:       "net",
		Line:       components[0].Line,
		Attributes: map[string]string{"id": components[0].Attributes["id"]},
	}
	seen := map[string]bool{}
	for _, component := range components {
		ids := map[string]string{}
		for _, e := range component.Children {
			if e.Name != "place" && e.Name != "transition" || e.Attributes == nil {
				continue
			}
			name := cmp.Or(e.Attributes["name"], e.Attributes["id"])
			id := component.Attributes["id"] + "." + e.Attributes["id"]
			if definition := shared[name]; definition != nil {
				id = name
				maps.Copy(e.Attributes, definition.Attributes)
			}
			ids[e.Attributes["id"]] = id
			e.Attributes["id"] = id
			if !seen[id] || shared[name] == nil {
				seen[id] = true
				net.Children = append(net.Children, e)
			}
		}
		for _, e := range component.Children {
			if e.Name == "place" || e.Name == "transition" {
				continue
			}
			for _, end := range []string{"source", "target"} {
				if id, known := ids[e.Attributes[end]]; known {
					e.Attributes[end] = id
				}
			}
			net.Children = append(net.Children, e)
		}
	}
	return net
}

// gatherSubprocess reads the net that WoPeD keeps in a page named after a transition.
func (r *reader) gatherSubprocess(page, net *element) {
	places := len(r.places)
	transitions := len(r.transitions)
	r.gather(net)
	r.innerPlaces = append(r.innerPlaces, r.places[places:]...)
	r.places = r.places[:places]
	if len(r.transitions) > transitions {
		r.refined[page.Attributes["id"]] = true
	}
}

// expandSubprocesses puts each in place of its transition. It repeats that transition's places under their ids.
func (r *reader) expandSubprocesses() {
	known := map[string]bool{}
	for _, e := range r.places {
		known[e.Attributes["id"]] = true
	}
	for _, e := range r.innerPlaces {
		if !known[e.Attributes["id"]] {
			known[e.Attributes["id"]] = true
			r.places = append(r.places, e)
		}
	}
	if len(r.refined) == 0 {
		return
	}
	r.transitions = slices.DeleteFunc(r.transitions, func(e *element) bool { return r.refined[e.Attributes["id"]] })
	r.arcs = slices.DeleteFunc(r.arcs, func(e *element) bool {
		return r.refined[e.Attributes["source"]] || r.refined[e.Attributes["target"]]
	})
	r.overlaid = true
	r.note("each subprocess is put in place of its transition, and the net is laid out afresh")
}
