// Package oris reads the stochastic time Petri nets that the ORIS editor saves as .xpn files.
package oris

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"ramify/projects"
	"ramify/projects/internal/markup"
	"ramify/projects/internal/sketch"
	"ramify/solvers/expr"
)

type reader struct {
	model  projects.Model
	layout []projects.Placement
	namer  projects.Namer
	// entities holds all by uuid, ids the id here of each node, and places that of each place by its name there.
	entities    map[string]*markup.Element
	ids, places map[string]string
	// onward holds the segment that leaves each joint.
	onward map[string]*markup.Element

	left  map[string]int
	notes []string
	err   error
}

// Read returns a project with the net, and notes on all that could not be carried
// over. Its errors begin with name and a line number.
func Read(name string, data []byte) (*projects.Project, []string, error) {
	root, err := markup.Parse(data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	title := strings.TrimSuffix(filepath.Base(name), filepath.Ext(name))
	r := &reader{
		model:    projects.Model{ID: "net", Kind: projects.PetriNet},
		namer:    projects.NewNamer(nil),
		left:     map[string]int{},
		entities: map[string]*markup.Element{},
		ids:      map[string]string{},
		places:   map[string]string{},
		onward:   map[string]*markup.Element{},
	}
	r.read(root.Child("tpn-entities").Children)
	if r.err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, r.err)
	}
	if len(r.model.Places) == 0 {
		return nil, nil, fmt.Errorf("%s:%d: it holds no place under <tpn-entities>; save it again from ORIS", name,
			root.Line)
	}
	r.listLeft(root)
	for _, what := range slices.Sorted(maps.Keys(r.left)) {
		r.notes = append(r.notes, fmt.Sprintf("not carried over: %s (%d)", what, r.left[what]))
	}
	p := projects.New()
	p.Title = title
	p.Models = []projects.Model{r.model}
	p.Analyses = []projects.Analysis{
		{ID: "steady-state", Kind: "steady-state", Model: r.model.ID},
		{ID: "structure", Kind: "structure", Model: r.model.ID},
	}
	p.SetLayout(r.model.ID, r.spread())
	if r.notes != nil {
		p.Note = "On import from ORIS: " + strings.Join(r.notes, "; ") + "."
	}
	return p, r.notes, nil
}

func (r *reader) fail(e *markup.Element, format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%d: %s %q: %s", e.Line, e.Name, cmp.Or(r.ids[e.Attributes["uuid"]], e.Attributes["uuid"]),
			fmt.Sprintf(format, args...))
	}
}

func (r *reader) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.notes, text) {
		r.notes = append(r.notes, text)
	}
}

func (r *reader) listLeft(e *markup.Element) {
	for _, c := range e.Children {
		if c.Used || c.Name == "features" || c.Name == "properties" || c.Attributes["id"] == "transition.stochastic" {
			r.listLeft(c)
		} else {
			r.left[strings.TrimSpace("<"+c.Name+"> "+c.Attributes["id"])]++
		}
	}
}

func property(e *markup.Element, id string) map[string]string {
	for _, c := range e.Child("properties").Children {
		if c.Attributes["id"] == id {
			c.Used = true
			return c.Attributes
		}
	}
	return nil
}

func (r *reader) read(entities []*markup.Element) {
	each := func(names string, visit func(e *markup.Element)) {
		for _, e := range entities {
			if slices.Contains(strings.Fields(names), e.Name) {
				e.Used = true
				visit(e)
			}
		}
	}
	each("place transition joint", func(e *markup.Element) {
		if uuid := e.Attributes["uuid"]; uuid == "" || r.entities[uuid] != nil {
			r.fail(e, "its uuid is missing or used twice; give each entity its own")
		}
		r.entities[e.Attributes["uuid"]] = e
	})
	each("place", func(e *markup.Element) {
		place := projects.Place{Tokens: unless("0", property(e, "default.marking")["marking"])}
		place.ID = r.declare(e, &place.Remarks)
		if name := cmp.Or(place.Label, place.ID); r.places[name] == "" {
			r.places[name] = place.ID
		} else {
			r.note("two places are called %s, and expressions take that for the first", name)
		}
		r.model.Places = append(r.model.Places, place)
	})
	each("transition", r.readTransition)
	each("arc inhibitor-arc", func(e *markup.Element) {
		if from := e.Attributes["from"]; r.entity(e, "from").Name == "joint" {
			if r.onward[from] != nil {
				r.fail(e, "a second segment leaves its joint; draw the two arcs apart")
			}
			r.onward[from] = e
		}
	})
	each("arc inhibitor-arc", r.readArc)
	if len(r.onward) > 0 {
		r.left["segments that no arc leads into"] = len(r.onward)
	}
	each("note", func(e *markup.Element) {
		lines := strings.Split(strings.TrimSpace(e.Text), "\n")
		for i, line := range lines {
			lines[i] = strings.TrimSpace(line)
		}
		comment := projects.Comment{ID: r.namer.Fresh("note1"), Text: strings.Join(lines, "\n")}
		at := position(e)
		if size := sketch.Point(e.Attributes["width"], e.Attributes["height"]); at != nil && size != nil {
			r.layout = append(r.layout, projects.Placement{
				ID: comment.ID,
				At: []float64{at[0] + size[0]/2, at[1] + size[1]/2},
			})
		}
		r.model.Comments = append(r.model.Comments, comment)
	})
}

func position(e *markup.Element) []float64 { return sketch.Point(e.Attributes["x"], e.Attributes["y"]) }

func unless(usual, text string) projects.Value {
	if strings.TrimSuffix(text, ".0") == usual {
		return ""
	}
	return projects.Value(text)
}

// declare makes a node's name into an identifier, keeps the name as its label, and places it.
func (r *reader) declare(e *markup.Element, remarks *projects.Remarks) string {
	name := cmp.Or(property(e, "0.default.name")["name"], e.Name)
	id := r.namer.Fresh(expr.MakeName(name))
	r.ids[e.Attributes["uuid"]] = id
	if id != name {
		remarks.Label = name
	}
	angle, _ := strconv.ParseFloat(e.Attributes["rotation-angle"], 64)
	if at := position(e); at != nil && math.Abs(angle) < 1e3 {
		r.layout = append(r.layout, projects.Placement{
			ID:   id,
			At:   at,
			Turn: (int(math.Round(angle*180/math.Pi))%180 + 180) % 180,
		})
	}
	return id
}

func (r *reader) entity(arc *markup.Element, end string) *markup.Element {
	e := r.entities[arc.Attributes[end]]
	if e == nil {
		r.fail(arc, "its end %q is no place, transition or joint; add it, or remove the arc", arc.Attributes[end])
	}
	return cmp.Or(e, markup.Absent)
}

// readArc follows the segments that begin at a node, through their joints.
func (r *reader) readArc(first *markup.Element) {
	arc := projects.Arc{From: r.ids[first.Attributes["from"]]}
	var via []float64
	for segment := first; arc.From != "" && r.err == nil; {
		arc.Inhibitor = arc.Inhibitor || segment.Name == "inhibitor-arc"
		for name, value := range segment.Attributes {
			if name != "from" && name != "to" && name != "uuid" {
				r.fail(segment, "it has the attribute %s=%q, whose meaning is not known; "+
					"remove it, and set the arc's weight after the import", name, value)
			}
		}
		to := segment.Attributes["to"]
		end := r.entity(segment, "to")
		arc.To = r.ids[to]
		if arc.To != "" {
			nth := 0
			for i := 0; via != nil && i < len(r.model.Arcs); i++ {
				if r.model.Arcs[i].From == arc.From && r.model.Arcs[i].To == arc.To {
					nth++
				}
			}
			r.model.Arcs = append(r.model.Arcs, arc)
			if via != nil {
				r.layout = append(r.layout, projects.Placement{ID: arc.From, To: arc.To, Nth: nth, Via: via})
			}
			return
		}
		if r.onward[to] == nil {
			r.fail(segment, "it ends at a joint from which nothing leads on; finish the arc in ORIS")
		}
		via = append(via, position(end)...)
		segment = r.onward[to]
		delete(r.onward, to)
	}
}

// spread returns the layout enlarged, or nil if the file places too few nodes apart.
func (r *reader) spread() []projects.Placement {
	var points [][]float64
	for _, at := range r.layout[:min(len(r.layout), len(r.ids))] {
		if at.At != nil {
			points = append(points, at.At)
		}
	}
	spacing := sketch.Spacing(points)
	if spacing == 0 {
		return nil
	}
	sketch.Spread(r.layout, spacing*0.8)
	return r.layout
}
