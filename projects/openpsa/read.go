// Package openpsa reads and writes the fault trees and event trees of the Open-PSA Model Exchange Format.
package openpsa

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/projects/internal/compile"
	"ramify/projects/internal/markup"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// Mission is the time, in hours, at which a model is solved unless another is asked for.
const Mission = "8760"

const maxFaults = 200

// File is one of the files that make a model.
type File struct {
	Name string
	Data []byte
}

// definition is a named element, with where it stands.
type definition struct {
	*markup.Element
	file string
	// kind is the name of its element without "define-", such as gate or basic-event.
	kind, id string
	// within is the path of its fault tree and components, each with a dot after it.
	within string
	// group is set for a member of one.
	group   *definition
	faulted bool
	// A parameter has its name in the project, and its text once it has been read.
	name, text string
	reading    bool
	// tree is set for an event tree and for all that one defines.
	tree *treeDefinition
	// taken holds the attributes that have been read as more than words.
	taken map[string]string
}

// place is an element within a definition.
type place struct {
	*definition
	at *markup.Element
}

// table holds the definitions that share a space of names.
type table struct{ public, paths map[string]*definition }

type fault struct {
	file string
	line int
	text string
}

type reader struct {
	project                             *projects.Project
	model                               projects.Model
	events, parameters, groups, holders table
	all                                 []*definition
	ids, names                          projects.Namer
	constants                           map[string]string
	written                             int // characters of expressions
	faults                              []fault
	notes                               []string
	// unset and deviates name the events with no probability, and the parameters that are random.
	unset, deviates []string
	lawless         map[string]bool
	// variables holds the parameter that each deviate inside an expression has become.
	variables map[*markup.Element]string

	// The rest serves event trees and alignments.

	eventTrees, initiators, sequences, rules, alignments table
	consequences                                         []*definition
	alignment                                            *definition
	// included holds the identity of each file that has been given.
	included map[string]bool
	formulas map[*markup.Element]collected
	// lines holds where each drawn element comes from, by its model, kind and id.
	lines map[[3]string]place
	// path is set while an instruction's expression is read.
	path                    *path
	followed, branchesDrawn int
	// scope is that of the first scopeSize parameters.
	scope     *expr.Scope
	scopeSize int
}

// Read returns a project with one fault tree made of all the files, and their event trees, with notes on what it
// leaves out. It reads no file itself; see Including. Its error lists every mistake, each after its file and line.
func Read(files ...File) (*projects.Project, []string, error) {
	r := &reader{
		project:   projects.New(),
		model:     projects.Model{Kind: projects.FaultTree},
		constants: map[string]string{},
		lawless:   map[string]bool{},
	}
	r.variables = map[*markup.Element]string{}
	r.formulas = map[*markup.Element]collected{}
	r.lines = map[[3]string]place{}
	r.included = map[string]bool{}
	for _, file := range files {
		r.included[identity(file.Name)] = true
	}
	for _, t := range []*table{
		&r.events, &r.parameters, &r.groups, &r.holders,
		&r.eventTrees, &r.initiators, &r.sequences, &r.rules, &r.alignments,
	} {
		*t = table{map[string]*definition{}, map[string]*definition{}}
	}
	var broken []error
	for _, file := range files {
		if root, err := markup.Parse(file.Data); err != nil {
			broken = append(broken, fmt.Errorf("%s:%w", file.Name, err))
		} else {
			r.project.Title = cmp.Or(r.project.Title, root.Attributes["name"])
			r.collect(&definition{
				Element: root,
				file:    file.Name,
				kind:    "model",
				id:      filepath.Base(file.Name),
			}, &r.project.Remarks, false)
		}
	}
	if broken != nil {
		return nil, nil, errors.Join(broken...)
	}
	if len(r.all) > projects.MostElements {
		return nil, nil, fmt.Errorf("%s: %w", files[0].Name, projects.TooMany("elements", projects.MostElements))
	}
	r.convert()
	p := r.project
	r.model.ID = cmp.Or(r.model.ID, "tree")
	p.Title = cmp.Or(p.Title, strings.TrimSuffix(filepath.Base(files[0].Name), filepath.Ext(files[0].Name)))
	r.assemble(r.readEventTrees())
	r.check(files[0].Name)
	if r.faults != nil {
		return nil, nil, r.report()
	}
	if r.deviates != nil {
		r.notes = append(r.notes, suggest.List(r.deviates)+": random, and taken at the mean; "+
			"an uncertainty analysis draws from the distribution")
	}
	followsTime := func(e projects.Event) bool {
		law := element.LawOf(&e)
		return law != nil && law.Law != faulttree.Fixed
	}
	if r.alignment != nil && slices.ContainsFunc(r.model.Events, followsTime) {
		r.notes = append(r.notes, "each phase is solved at the whole mission time, and SCRAM solves it at its "+
			"fraction of that time")
	}
	if r.unset != nil {
		r.notes = append(r.notes, suggest.List(r.unset)+": no probability is given; add the file that has it, "+
			"or give a law")
	}
	return p, r.notes, nil
}

// assemble gives the project its models, and an analysis of the fault tree and then one of all event trees.
func (r *reader) assemble(eventTrees []projects.Model) {
	p := r.project
	if len(r.model.Events) > 0 || eventTrees == nil {
		p.Models = []projects.Model{r.model}
	}
	if len(r.model.Tops()) > 0 || eventTrees == nil {
		p.Analyses = []projects.Analysis{{ID: "probability", Kind: "probability", Model: r.model.ID, Time: Mission}}
	}
	if eventTrees == nil {
		return
	}
	p.Models = append(p.Models, eventTrees...)
	sequences := projects.Analysis{ID: "sequences", Kind: "sequences", Time: Mission}
	if len(eventTrees) == 1 {
		sequences.Model = eventTrees[0].ID
	}
	p.Analyses = append(p.Analyses, sequences)
}

func (r *reader) fail(d *definition, at *markup.Element, format string, args ...any) {
	d.faulted = true
	r.faults = append(r.faults, fault{
		d.file,
		at.Line,
		fmt.Sprintf("%s %q: ", strings.ReplaceAll(d.kind, "-", " "), d.id) + fmt.Sprintf(format, args...),
	})
}

func (r *reader) note(d *definition, at *markup.Element, format string, args ...any) {
	if len(r.notes) < maxFaults {
		r.notes = append(r.notes,
			fmt.Sprintf("%s, line %d: ", filepath.Base(d.file), at.Line)+fmt.Sprintf(format, args...))
	}
}

func (r *reader) report() error {
	slices.SortStableFunc(r.faults, func(a, b fault) int { return cmp.Or(cmp.Compare(a.file, b.file), a.line-b.line) })
	var errs []error
	for _, f := range r.faults[:min(len(r.faults), maxFaults)] {
		errs = append(errs, fmt.Errorf("%s:%d: %s", f.file, f.line, f.text))
	}
	if len(r.faults) > maxFaults {
		errs = append(errs, fmt.Errorf("and %d more", len(r.faults)-maxFaults))
	}
	return errors.Join(errs...)
}

// allow refuses every attribute but the given ones.
func (r *reader) allow(d *definition, e *markup.Element, attributes ...string) {
	for name := range e.Attributes {
		if !slices.Contains(attributes, name) && !strings.HasSuffix(name, "chemaLocation") {
			r.fail(d, e, "<%s> has no attribute %q; %s", e.Name, name, suggest.Hint(name, attributes, "remove it"))
		}
	}
}

// content returns the children of an element but its label and attributes, which it puts into remarks.
func content(e *markup.Element, remarks *projects.Remarks) (rest []*markup.Element) {
	for _, c := range e.Children {
		switch c.Name {
		case "label":
			remarks.Label = cmp.Or(remarks.Label, strings.Join(strings.Fields(c.Text), " "))
		case "attributes":
			for _, a := range c.Children {
				switch name, value := a.Attributes["name"], a.Attributes["value"]; name {
				case "source":
					remarks.Source = value
				case "note":
					remarks.Note = strings.TrimSpace(remarks.Note + "\n" + value)
				default:
					if name == enablerAttribute && isEnabler(e) {
						continue
					}
					remarks.Note = strings.TrimSpace(remarks.Note + "\n" + name + ": " + value)
				}
			}
		default:
			rest = append(rest, c)
		}
	}
	return rest
}

// isEnabler reports whether the definition of an event or a group has the attribute that an export gives one.
func isEnabler(e *markup.Element) bool {
	attributes := e.Child("attributes")
	if attributes == nil || e.Name != "define-basic-event" && e.Name != "define-CCF-group" {
		return false
	}
	return slices.ContainsFunc(attributes.Children, func(a *markup.Element) bool {
		return a.Attributes["name"] == enablerAttribute && a.Attributes["value"] == "true"
	})
}

// collect registers all that a model, a tree or a component defines.
func (r *reader) collect(holder *definition, remarks *projects.Remarks, private bool) {
	for _, e := range content(holder.Element, remarks) {
		name := e.Attributes["name"]
		d := &definition{
			Element: e,
			file:    holder.file,
			kind:    strings.TrimPrefix(e.Name, "define-"),
			id:      name,
			within:  holder.within,
		}
		role := e.Attributes["role"]
		hidden := role == "private" || private && role == ""
		if role != "" && role != "private" && role != "public" {
			r.fail(d, e, "there is no role %q; use public or private", role)
		}
		switch e.Name {
		case "model-data":
			d.id = holder.id
			r.collect(d, remarks, private)
		case "define-fault-tree", "define-component":
			r.allow(d, e, "name", "role")
			r.define(&r.holders, d, holder.within != "")
			var own projects.Remarks
			d.within += name + "."
			r.collect(d, &own, hidden)
			if r.model.ID == "" && holder.within == "" {
				r.model.ID = name
				r.model.Remarks = own
			} else if own != (projects.Remarks{}) {
				r.project.Note = strings.TrimSpace(fmt.Sprintf("%s\n%s: %s %s %s", r.project.Note, d.id, own.Label,
					own.Note, own.Source))
			}
		case "define-gate", "define-basic-event", "define-house-event":
			r.allow(d, e, "name", "role")
			r.define(&r.events, d, hidden)
		case "define-parameter":
			r.allow(d, e, "name", "role", "unit")
			r.define(&r.parameters, d, hidden)
		case "define-CCF-group":
			r.allow(d, e, "name", "role", "model")
			r.define(&r.groups, d, hidden)
			for _, member := range e.Child("members").Children {
				r.define(&r.events, &definition{
					Element: member,
					file:    d.file,
					kind:    "basic-event",
					id:      member.Attributes["name"],
					within:  d.within,
					group:   d,
				}, hidden)
			}
		case "define-event-tree":
			r.collectEventTree(d)
		case "define-initiating-event":
			r.allow(d, e, "name", "event-tree")
			r.define(&r.initiators, d, false)
		case "define-rule":
			r.allow(d, e, "name")
			r.define(&r.rules, d, false)
		case "define-alignment":
			r.allow(d, e, "name")
			r.define(&r.alignments, d, false)
		case "define-consequence":
			r.consequences = append(r.consequences, d)
		case "define-initiating-event-group", "define-consequence-group", "define-extern-library",
			"define-extern-function":
			r.note(d, e, "the %s %q is left out; the trees are solved as they stand",
				strings.ReplaceAll(d.kind, "-", " "), name)
		case "define-substitution":
			r.fail(d, e, "Ramify does not model it, and leaving it out would change the answer; "+
				"remove it, or build it into the gates")
		case "include":
			r.checkIncluded(holder, e)
		default:
			r.fail(holder, e, "<%s> means nothing here; %s", e.Name, suggest.OneOf(e.Name, []string{
				"define-fault-tree", "define-gate", "define-basic-event", "define-house-event", "define-parameter",
				"define-component", "define-CCF-group", "model-data", "define-event-tree", "define-initiating-event",
				"define-rule", "define-alignment",
			}))
		}
	}
}

func (r *reader) define(t *table, d *definition, private bool) {
	name, path := d.id, d.within+d.id
	other := t.paths[path]
	if private {
		d.id = path
	} else if other == nil {
		other = t.public[name]
	}
	switch {
	case name == "":
		r.fail(d, d.Element, "it has no name; give it one")
	case other != nil:
		r.fail(d, d.Element, "the name is taken by the %s on line %d of %s; rename or remove one",
			strings.ReplaceAll(other.kind, "-", " "), other.Line, filepath.Base(other.file))
		if d.group != nil {
			d.group.faulted = true
		}
	default:
		t.paths[path] = d
		r.all = append(r.all, d)
		if !private {
			t.public[name] = d
		}
	}
}

// find looks for a name beside a definition, then among the public ones, then further out.
func (t *table) find(name, within string) *definition {
	d := cmp.Or(t.paths[within+name], t.public[name], t.paths[name])
	for d == nil && within != "" {
		within = within[:strings.LastIndex(within[:len(within)-1], ".")+1]
		d = t.paths[within+name]
	}
	return d
}

func (r *reader) undefined(d *definition, at *markup.Element, t *table, what string) {
	hint := "define it, or add the file that does"
	name := at.Attributes["name"]
	if len(r.faults) < 20 {
		hint = suggest.Hint(name, slices.Sorted(maps.Keys(t.public)), hint)
	}
	r.fail(d, at, "there is no %s %q; %s", strings.ReplaceAll(what, "-", " "), name, hint)
}

func (r *reader) convert() {
	ids := make([]string, 0, len(r.all))
	r.names = projects.NewNamer(nil)
	for _, d := range r.all {
		ids = append(ids, d.id)
		if d.kind == "parameter" {
			d.name = r.names.Fresh(expr.MakeName(d.id))
		}
	}
	r.ids = projects.NewNamer(ids)
	for _, d := range r.all {
		switch {
		case d.kind == "gate":
			r.readGate(d)
		case d.kind == "parameter":
			r.parameter(d)
		case d.kind == "CCF-group":
			r.readGroup(d)
		case d.kind == "alignment":
			r.readAlignment(d)
		case d.group == nil && (d.kind == "basic-event" || d.kind == "house-event"):
			r.readEvent(d)
		}
	}
}

// check adds the mistakes that show only in the whole model, such as cycles, at the lines of their elements.
func (r *reader) check(file string) {
	if len(r.model.Gates) == 0 && len(r.eventTrees.public) == 0 && r.faults == nil {
		r.faults = append(r.faults, fault{file, 1, "there is no gate; give the file with the fault tree as well"})
	}
	var defined map[[2]string]*definition
	for _, problem := range r.project.Check(r.project.Scope()) {
		if problem.Warning || problem.Field == "law" && r.lawless[problem.ID] {
			continue
		}
		if from, drawn := r.lines[[3]string{problem.Model, problem.Kind, problem.ID}]; drawn {
			// A fault in a node that a branch reads is reported at that node.
			if !errors.Is(problem.Cause, compile.ErrBelow) {
				r.fail(from.definition, from.at, "%v", problem.Cause)
			}
			continue
		}
		if problem.Kind == "phase" {
			r.fail(r.alignment, r.alignment.Element, "phase %q: %v", problem.ID, problem.Cause)
			continue
		}
		if defined == nil {
			defined = map[[2]string]*definition{}
			for _, d := range r.all {
				kind := map[string]string{
					"basic-event": "event",
					"house-event": "event",
					"CCF-group":   "common cause",
				}[d.kind]
				defined[[2]string{cmp.Or(kind, d.kind), cmp.Or(d.name, d.id)}] = cmp.Or(d.group, d)
			}
		}
		if d := defined[[2]string{problem.Kind, problem.ID}]; d != nil && !d.faulted {
			r.fail(d, d.Element, "%v", problem.Cause)
		} else if d == nil && r.faults == nil {
			r.faults = append(r.faults, fault{file, 1, problem.Error()})
		}
	}
}
