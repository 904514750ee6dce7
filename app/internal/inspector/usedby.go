package inspector

import (
	"fmt"
	"slices"

	"ramify/projects"
	"ramify/widgets"
)

// Beyond so many, the users of an element are only counted.
const usersListed = 12

// withUsers puts a link to each user of an element before its source.
func (in *Inspector) withUsers(rows []widgets.Row, users []projects.Element) []widgets.Row {
	var links []widgets.Row
	for i, user := range users[:min(len(users), usersListed)] {
		title := user.Kind + " " + user.ID
		if user.Model != "" && user.Kind != "model" && user.Model != in.Place.Model {
			title += " in " + user.Model
		}
		link := widgets.Input{Kind: widgets.Link, Value: title, Finish: func(string) error {
			in.ShowProblem(projects.Problem{Model: user.Model, Kind: user.Kind, ID: user.ID})
			widgets.Focus(in.Canvas)
			return nil
		}}
		links = append(links, widgets.Row{Key: fmt.Sprint("user ", i), Inputs: []widgets.Input{link}})
	}
	if links == nil {
		return rows
	}
	links[0].Label = "Used by"
	if more := len(users) - usersListed; more > 0 {
		count := widgets.Explain(fmt.Sprintf("And %d more.", more))
		count.Key = "more users"
		links = append(links, count)
	}
	at := slices.IndexFunc(rows, func(row widgets.Row) bool { return row.Label == "Source" })
	if at < 0 {
		at = len(rows)
	}
	return slices.Insert(rows, at, links...)
}
