// Package blocks holds the edits that restructure a block diagram, and converts one to and from a fault tree.
// The edits change a project in place.
package blocks

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// Diagram is a block diagram in a project that is being edited.
type Diagram struct {
	*projects.Model
	project *projects.Project
}

// Of returns one of a project's.
func Of(p *projects.Project, model string) Diagram { return Diagram{p.Model(model), p} }

// Has reports whether there is a block, a node or an end with an id.
func (d Diagram) Has(id string) bool {
	return id == element.In || id == element.Out || d.Event(id) != nil || d.Node(id) != nil
}

// Node returns one that is no block, or nil.
func (d Diagram) Node(id string) *element.Junction {
	return lists.Find(d.Nodes, func(n *element.Junction) bool { return n.ID == id })
}

// Connection returns a link, or nil.
func (d Diagram) Connection(a projects.Arrow) *element.Connection {
	if i := slices.Index(d.Arrows(), a); i >= 0 {
		return &d.Links[i]
	}
	return nil
}

func allLinks(from, to []string) (links []element.Connection) {
	for _, start := range from {
		for _, end := range to {
			links = append(links, element.Connection{From: start, To: end})
		}
	}
	return links
}

// Link joins two things. A link against one that exists makes that two-way, and one that is drawn from out or
// into in is turned round. It returns the link.
func (d Diagram) Link(from, to string) (projects.Arrow, error) {
	if from == element.Out || to == element.In {
		from, to = to, from
	}
	for _, id := range []string{from, to} {
		if !d.Has(id) {
			return projects.Arrow{}, projects.NoSuch("block or node", id, d.NodeIDs())
		}
	}
	own, back := projects.Arrow{From: from, To: to}, projects.Arrow{From: to, To: from}
	switch opposite := d.Connection(back); {
	case from == to:
		return own, errors.New("a link cannot lead to where it begins; drag it to another block")
	case d.Connection(own) != nil || opposite != nil && opposite.Both:
		return own, fmt.Errorf("%s leads to %s already", from, to)
	case opposite != nil:
		opposite.Both = true
		return back, nil
	}
	d.Links = append(d.Links, element.Connection{From: from, To: to})
	return own, nil
}

// Insert puts a block or a node that has no links into a link.
func (d Diagram) Insert(id string, into projects.Arrow) {
	link := d.Connection(into)
	rest := element.Connection{From: id, To: link.To, Both: link.Both}
	link.To = id
	d.Links = append(d.Links, rest)
}

// After puts a block that has no links in series after something, and leads on to all that that did.
func (d Diagram) After(id, other string) error {
	if err := d.checkSides(other); err != nil {
		return err
	}
	for i, link := range d.Links {
		if link.From == other {
			d.Links[i].From = id
		}
	}
	_, err := d.Link(other, id)
	return err
}

// Before puts a block or a node that has no links in series before something. A node votes on what led there.
func (d Diagram) Before(id, other string) error {
	if other == element.In {
		return errors.New("nothing comes before in; choose a block, or the end out")
	}
	if err := d.checkSides(other); err != nil {
		return err
	}
	if old := d.Node(other); old != nil && old.K != "" {
		return fmt.Errorf("%s votes on its inputs already; change what it needs in the inspector", other)
	}
	inputs := 0
	for i, link := range d.Links {
		if link.To == other {
			d.Links[i].To = id
			inputs++
		}
	}
	if node := d.Node(id); node != nil && inputs > 1 {
		node.K = projects.Number(float64(inputs/2 + 1)) // A majority.
	}
	_, err := d.Link(id, other)
	return err
}

func (d Diagram) checkSides(id string) error {
	if slices.ContainsFunc(d.Links, func(l element.Connection) bool { return l.Both && touches(l, id) }) {
		return fmt.Errorf("%s has a two-way link, so it has no side that comes before or after it; "+
			"choose one of its links", id)
	}
	return nil
}

// Bypass puts a block that has no links in parallel with a link.
func (d Diagram) Bypass(id string, a projects.Arrow) {
	both := d.Connection(a).Both
	d.Links = append(d.Links,
		element.Connection{From: a.From, To: id, Both: both}, element.Connection{From: id, To: a.To, Both: both})
}

// Repeat makes a block another one drawn again. With no other, it gets a copy of the law that it followed.
func (d Diagram) Repeat(id, first string) error {
	own := d.Event(id)
	switch followed := d.Event(own.Same); {
	case first == own.Same:
		return nil
	case first == "" && followed != nil:
		own.Law = followed.Law
		own.Same = ""
		return nil
	case first == "":
		own.Same = ""
		return nil
	case d.Event(first) == nil || d.Event(first).Same != "" || first == id:
		return projects.NoSuch("other block with a law", first, d.EventIDs())
	}
	d.LeaveCause(id)
	*own = projects.Event{ID: id, Same: first, Remarks: projects.Remarks{Label: own.Label, Note: own.Note}}
	for i, other := range d.Blocks {
		if other.Same == id {
			d.Blocks[i].Same = first
		}
	}
	return nil
}

func touches(link element.Connection, id string) bool { return link.From == id || link.To == id }

// InParallel puts a block that has no links beside some others: it gets each link that enters or leaves them.
// At a voting node it is one more input.
func (d Diagram) InParallel(id string, beside []string) error {
	inside := lists.Set(beside)
	if inside[element.In] || inside[element.Out] {
		return errors.New("nothing is in parallel with an end of the diagram; choose blocks")
	}
	var added []element.Connection
	for _, link := range d.Links {
		own := element.Connection{From: link.From, To: link.To, Both: link.Both}
		switch {
		case inside[link.From] == inside[link.To]:
			continue
		case inside[link.From]:
			own.From = id
		default:
			own.To = id
		}
		added = lists.AppendNew(added, own)
	}
	if added == nil {
		return errors.New("what is chosen has no links yet, so nothing is in parallel with it; connect it first")
	}
	d.Links = append(d.Links, added...)
	return nil
}

// Remove deletes a block or a node. If it stood in series, what led to it leads on to what it led to.
func (d Diagram) Remove(id string) {
	var from, to []string
	isPlain := d.Node(id) == nil || d.Node(id).K == "" || d.Node(id).K == "1"
	for _, link := range d.Links {
		isPlain = isPlain && !(link.Both && touches(link, id))
		if link.To == id {
			from = append(from, link.From)
		} else if link.From == id {
			to = append(to, link.To)
		}
	}
	// It has a neighbour for itself on one side at least. Otherwise a link would bypass those in parallel with it.
	isInSeries := len(from) > 0 && len(to) > 0 &&
		(d.allOnlyTouch(from, id, true) || d.allOnlyTouch(to, id, false))
	d.project.DeleteNodes(d.ID, []string{id})
	if !isPlain || !isInSeries {
		return
	}
	for _, link := range allLinks(from, to) {
		if link.From != element.In || link.To != element.Out {
			_, _ = d.Link(link.From, link.To) // One that is there already, or leads back to its start, is not needed.
		}
	}
}

// allOnlyTouch reports whether some lead only to one, or else are led to only by it.
func (d Diagram) allOnlyTouch(neighbours []string, id string, leading bool) bool {
	return !slices.ContainsFunc(d.Links, func(link element.Connection) bool {
		if leading {
			return slices.Contains(neighbours, link.From) && link.To != id
		}
		return slices.Contains(neighbours, link.To) && link.From != id
	})
}
