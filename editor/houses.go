package editor

import (
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// An inspector offers no more house events than this, beside those that are set.
const housesOffered = 12

const houseAsItIs, houseOn, houseOff = "as it is", "on", "off"

// Houses returns the rows in which a phase or a branch sets the house events of a tree.
func (s Sheet) Houses(tree *projects.Model, at func(*projects.Project) *element.Houses) (rows []widgets.Row) {
	own := at(s.Host.Project())
	ids := slices.Concat(own.On, own.Off)
	for _, e := range tree.Leaves() {
		if len(ids) < housesOffered && !slices.Contains(ids, e.ID) && element.IsHouse(&e) {
			ids = append(ids, e.ID)
		}
	}
	slices.Sort(ids)
	for i, id := range ids {
		choice := widgets.Input{Kind: widgets.Choice, Value: houseAsItIs}
		choice.Options = []string{houseAsItIs, houseOn, houseOff}
		if slices.Contains(own.On, id) {
			choice.Value = houseOn
		} else if slices.Contains(own.Off, id) {
			choice.Value = houseOff
		}
		choice.Finish = func(state string) error {
			return s.Change("house "+id, func(p *projects.Project) error {
				setHouse(at(p), id, state)
				return nil
			})
		}
		row := widgets.Line("   "+id, choice)
		if i == 0 {
			row = s.Row(row.Label, "on", choice)
		}
		row.Key = s.ID + " sets " + id
		rows = append(rows, row)
	}
	return rows
}

func setHouse(houses *element.Houses, id, state string) {
	isOther := func(other string) bool { return other != id }
	houses.On = lists.Filter(houses.On, isOther)
	houses.Off = lists.Filter(houses.Off, isOther)
	switch state {
	case houseOn:
		houses.On = append(houses.On, id)
	case houseOff:
		houses.Off = append(houses.Off, id)
	}
}
