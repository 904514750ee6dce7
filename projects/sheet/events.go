package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/solvers/expr"
)

// EventImport reads a table of basic events.
type EventImport struct {
	// Tree takes the rows that name none. Without it, a row goes to the one tree that has its event.
	Tree string
	// Roles gives some headings one of EventRoles, or none, in place of the role that they are taken to have.
	Roles map[string]string
}

type eventTable struct {
	*reader
	project *projects.Project
	tree    string
	// units holds the unit that the heading of each figure gives.
	units map[string]string
	// noted holds the notes that are about a whole column.
	noted []string
	// places holds where each event stands, and rowOf the row that has been read for it.
	places map[eventName]int
	rowOf  map[eventName]row
}

type eventName struct{ tree, id string }

// figureRoles are the columns from which the law follows.
var figureRoles = func() (roles []string) {
	for _, c := range columns.Events.Columns {
		if c.Figure != "" {
			roles = append(roles, c.Title)
		}
	}
	return roles
}()

// Read gives p the events in a CSV file or a workbook, adding those that are new and leaving those that it
// does not list. After an error p is not to be used.
func (in EventImport) Read(p *projects.Project, name string, data []byte) (notes []string, err error) {
	defer containWorkbook(name+":", &err)
	t := &eventTable{project: p, tree: in.Tree, units: map[string]string{}, rowOf: map[eventName]row{}}
	data, codePage := decoded(data, t.findEvents())
	pages, err := readPages(data)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", name, err)
	}
	isHeader := func(r row) bool { return isEventHeader(r, in.roleOf) }
	t.reader, err = findTable(pages, isHeader, "events", "ID and another, such as Failure rate (FIT) or Description")
	if err == nil {
		err = in.checkRoles(t.header)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t.noteCodePage(codePage)
	for i, cell := range t.header.cells {
		if role := in.roleOf(cell); t.takeColumn(i, role) && slices.Contains(figureRoles, role) {
			t.readUnit(i, role)
		}
	}
	if t.faults == nil {
		t.prepareRows("ID", figureRoles)
		t.readRows()
	}
	return t.outcome(name, "--events")
}

func (in EventImport) roleOf(heading string) string {
	if role, assigned := in.Roles[heading]; assigned {
		return role
	}
	return eventRoleOf(heading)
}

func (in EventImport) checkRoles(header row) error {
	for _, heading := range slices.Sorted(maps.Keys(in.Roles)) {
		if !slices.Contains(header.cells, heading) {
			return projects.NoSuch("heading", heading, header.cells)
		}
		if role := in.Roles[heading]; role != "" && !slices.Contains(EventRoles(), role) {
			return projects.NoSuch("kind of column", role, EventRoles())
		}
	}
	return nil
}

// findEvents notes where each event stands, and returns their ids.
func (t *eventTable) findEvents() (ids []string) {
	t.places = map[eventName]int{}
	for _, m := range t.project.Models {
		for i, e := range m.Events {
			t.places[eventName{m.ID, e.ID}] = i
			ids = append(ids, e.ID)
		}
	}
	return ids
}

func columnFor(role string) *columns.Column {
	return &columns.Events.Columns[columns.Events.Column(role)]
}

func (t *eventTable) readUnit(at int, role string) {
	cell := t.header.cells[at]
	text, remark := unitOfEventHeading(cell)
	if remark != "" {
		t.note("in the heading %q, %q is read as a remark and not as a unit", cell, remark)
	}
	power := columnFor(role).TimePower
	if power == units.Pure && strings.Contains(strings.ToLower(text), "demand") {
		return
	}
	t.units[role] = text
	if text != "" {
		if err := checkUnit(text, role); err != nil {
			t.fail(t.header, at, err)
		}
	}
}

func checkUnit(text, role string) error {
	given, known := parseUnit(text)
	switch power := columnFor(role).TimePower; {
	case power == units.Pure:
		return fmt.Errorf("a probability has no unit, and this one is in %q; give it as a number from 0 to 1", text)
	case !known:
		return fmt.Errorf("%q is no unit that can be converted; write one such as h, days, 1/h, FIT or "+
			"per million hours, and give the numbers in that", text)
	case given.power != power:
		return fmt.Errorf("of the %s and %q, one is a time and the other a rate; correct the unit", role, text)
	}
	return nil
}

func (t *eventTable) readRows() {
	for _, r := range t.rows {
		if !t.fitsHeader(r) || !t.isComputed(r) {
			continue
		}
		name, err := t.eventOf(r)
		if err != nil {
			t.fail(r, t.columns["ID"], err)
			continue
		}
		t.rowOf[name] = r
		t.read(r, name)
	}
	if t.faults == nil {
		t.checkLaws()
	}
}

// eventOf returns the event that a row is about, which it adds if it is new.
func (t *eventTable) eventOf(r row) (eventName, error) {
	id := t.text(r, "ID")
	if id == "" || strings.ContainsFunc(id, unicode.IsControl) {
		return eventName{}, errors.New("it is empty or has a line break; give the event an id, or remove the row")
	}
	tree, err := t.treeOf(r, id)
	if err != nil {
		return eventName{}, err
	}
	name := eventName{tree, id}
	m := t.project.Model(tree)
	if other, twice := t.rowOf[name]; twice {
		return name, fmt.Errorf("%s is in row %d too; remove one", id, other.number)
	}
	if _, exists := t.places[name]; exists {
		return name, nil
	}
	if m.Gate(id) != nil {
		return name, fmt.Errorf("%s is a gate; remove the row, or give the id of an event", id)
	}
	var known []string
	if len(t.notes) < maxListed { // Looking for a like name is slow, and a further note is only counted.
		known = m.EventIDs()
	}
	t.note("%s is new to %s, and is added; %s", id, tree, suggest.Hint(id, known, "connect it to a gate"))
	t.places[name] = len(m.Events)
	m.Events = append(m.Events, projects.Event{ID: id})
	return name, nil
}

func (t *eventTable) treeOf(r row, id string) (string, error) {
	p := t.project
	trees := lists.Filter(p.ModelIDs(), func(model string) bool { return p.Model(model).Kind == projects.FaultTree })
	holders := lists.Filter(trees, func(tree string) bool {
		_, holds := t.places[eventName{tree, id}]
		return holds
	})
	named := t.text(r, treeRole)
	switch {
	case named != "" && !slices.Contains(trees, named), len(trees) == 0:
		return "", projects.NoSuch("fault tree", named, trees)
	case named != "":
		return named, nil
	case len(holders) == 1:
		return holders[0], nil
	case slices.Contains(holders, t.tree), len(holders) == 0 && slices.Contains(trees, t.tree):
		return t.tree, nil
	case len(trees) == 1:
		return trees[0], nil
	}
	return "", fmt.Errorf("%s could belong to any of %s; add a column Tree that says which", id, suggest.List(trees))
}

// read gives an event what its row says. An empty cell clears a figure, and leaves words as they are.
func (t *eventTable) read(r row, name eventName) {
	target := columns.Row{Project: t.project, Model: t.project.Model(name.tree), Index: t.places[name]}
	e := &target.Model.Events[target.Index]
	figures, sound := t.figures(r)
	if !sound {
		return
	}
	hasFigures := len(figures) > 0
	cells := map[int]string{}
	for i, c := range columns.Events.Columns {
		_, present := t.columns[c.Title]
		text := strings.ReplaceAll(t.text(r, c.Title), "\r\n", "\n")
		if c.Figure != "" {
			text = figures[c.Title]
		}
		if present && text != strings.TrimSpace(c.Get(target)) && (text != "" || c.Figure != "") {
			cells[i] = text
		}
	}
	switch {
	case hasFigures && t.text(r, "Law") != "":
		t.fail(r, t.columns["Law"], errors.New("the row has both a law and figures; clear one or the other"))
		return
	case !hasFigures:
		maps.DeleteFunc(cells, func(i int, _ string) bool { return columns.Events.Columns[i].Figure != "" })
		if t.text(r, "Law") == "" && t.firstFigureColumn(r) != t.columns["ID"] {
			t.note("%s has no figures, so its law stays as it is", name.id)
		}
	}
	t.set(r, target, e, cells)
}

// A sheet often shows a rate beside its mean time, one of them rounded to two digits.
const roundingOfAMeanTime = 0.05

// figures returns those that a row fills, by their roles. Of a rate and its mean time it keeps the rate.
func (t *eventTable) figures(r row) (figures map[string]string, sound bool) {
	figures = map[string]string{}
	for _, role := range figureRoles {
		text, err := t.figure(r, role)
		if err != nil {
			t.fail(r, t.columns[role], err)
			return nil, false
		}
		if text != "" {
			figures[role] = text
		}
	}
	for _, role := range figureRoles {
		meanTime := element.MeanTimes[columnFor(role).Figure]
		if role == meanTime || figures[role] == "" || figures[meanTime] == "" {
			continue
		}
		product, err := t.project.Scope().Constant("(" + figures[role] + ") * (" + figures[meanTime] + ")")
		if err != nil || math.Abs(product-1) > roundingOfAMeanTime {
			t.fail(r, t.columns[meanTime], fmt.Errorf("it is %s, which is not 1 over the %s, %s; clear one of the two",
				figures[meanTime], columnFor(role).Figure, figures[role]))
			return nil, false
		}
		t.noteOnce("where a row has both a %s and an %s, the rate is used", columnFor(role).Figure, meanTime)
		delete(figures, meanTime)
	}
	return figures, true
}

func (t *eventTable) noteOnce(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(t.noted, text) {
		t.noted = append(t.noted, text)
		t.note("%s", text)
	}
}

// set writes a row's cells. The members of a common-cause group keep their own rows' laws, so that a
// sheet which makes them differ shows as a problem.
func (t *eventTable) set(r row, target columns.Row, e *projects.Event, cells map[int]string) {
	before := *e
	causes := target.Model.CommonCauses
	target.Model.CommonCauses = nil
	err := columns.Events.Set(target, cells)
	target.Model.CommonCauses = causes
	for _, name := range element.DefaultsOf(&e.Remarks) {
		if !slices.Contains(element.DefaultsOf(&before.Remarks), name) {
			err = cmp.Or(err, fmt.Errorf("%s has no %s; give it one", e.ID, name))
		}
	}
	if err != nil {
		t.fail(r, t.firstFigureColumn(r), err)
		return
	}
	old, _ := before.Law.Call()
	if law, _ := e.Law.Call(); law != old && old != "" && t.text(r, "Law") == "" {
		t.note("by the columns that are filled, %s changes from %s to %s", e.ID, before.Law, e.Law)
	}
}

// firstFigureColumn returns the first that a row fills, or else the first that there is, or else that of the ids.
func (t *eventTable) firstFigureColumn(r row) int {
	first := t.columns["ID"]
	for _, role := range slices.Backward(append(slices.Clone(figureRoles), "Law")) {
		at, present := t.columns[role]
		if present && (r.cell(at) != "" || r.cell(first) == "" || first == t.columns["ID"]) {
			first = at
		}
	}
	return first
}

// figure returns a cell as a law writes it: with its unit, unless that is the project's.
func (t *eventTable) figure(r row, role string) (string, error) {
	number, isDuration, err := t.number(r, role)
	if number == "" || err != nil {
		return "", err
	}
	unitText, err := t.unitOf(r, role, isDuration)
	if err != nil {
		return "", err
	}
	value := projects.Value(number)
	power := columnFor(role).TimePower
	_, typed := element.SplitUnit(value)
	hasOwnUnit := typed != "" && t.project.IsLiteral(value) || expr.IsName(number)
	if hasOwnUnit || power == units.Pure {
		return number, nil
	}
	if unitText == "" {
		t.noteOnce("the column %s has no unit, so its bare numbers are read in %s",
			role, units.Of(power, t.project.Unit()))
		return number, nil
	}
	return t.withUnit(value, unitText)
}

// unitOf returns the unit of a cell: by its format, its row or its heading.
func (t *eventTable) unitOf(r row, role string, isDuration bool) (string, error) {
	text := t.units[role]
	own := t.text(r, unitRole)
	switch {
	case isDuration:
		return "d", checkUnit("d", role)
	case own == "" || columnFor(role).Figure != "failure rate":
		return text, nil
	case text != "" && !sameUnit(text, own):
		return "", fmt.Errorf("the row's unit is %s, and the heading says %s; remove one", own, text)
	}
	return own, checkUnit(own, role)
}

// withUnit keeps the digits of a number wherever its unit is one that a project can spell.
func (t *eventTable) withUnit(value projects.Value, unitText string) (string, error) {
	given, _ := parseUnit(unitText)
	own := units.Of(given.power, t.project.Unit())
	if sameUnit(unitText, own) {
		return string(value), nil
	}
	if _, err := value.Literal(); err != nil {
		return "", fmt.Errorf("%s names a parameter or has units of its own, so it cannot be read in %s; "+
			"give a plain number", value, unitText)
	}
	_, corners := value.Call()
	if corners == nil {
		corners = []string{string(value)}
	}
	isFormula := func(text string) bool { return !plainNumber().MatchString(text) }
	if !slices.ContainsFunc(corners, isFormula) {
		if name := t.spellingOf(unitText); name != "" {
			return string(element.JoinUnit(value, name)), nil
		}
	}
	target, _ := parseUnit(own)
	scaled, err := multiplied(value, figure.Round(given.size/target.size, 15))
	t.note("%s %s is converted to %s %s", value, unitText, scaled, own)
	return string(scaled), err
}

// spellingOf returns the name of a unit as a number may carry it, or "".
func (t *eventTable) spellingOf(unitText string) string {
	for _, u := range units.All {
		if sameUnit(unitText, u.Name) {
			return u.Name
		}
		if u.Power == units.Time && t.project.Parameter(u.Name) == nil && sameUnit(unitText, "/"+u.Name) {
			return "/" + u.Name
		}
	}
	return ""
}

// checkLaws refuses a figure that is out of range, or names nothing.
func (t *eventTable) checkLaws() {
	for _, problem := range t.project.Check(t.project.Scope()) {
		r, listed := t.rowOf[eventName{problem.Model, problem.ID}]
		if !listed || problem.Warning || problem.Kind != "event" || problem.Field != "law" {
			continue
		}
		if at := t.firstFigureColumn(r); at != t.columns["ID"] && r.cell(at) != "" {
			t.fail(r, at, fmt.Errorf("%s: %w", problem.ID, problem.Cause))
		}
	}
}
