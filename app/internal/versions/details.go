package versions

import (
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// Details has a line for each field of a change, under the heading that a person knows it by.
func Details(c projects.Change) []string {
	c.Fields = lists.Map(c.Fields, func(f projects.Edited) projects.Edited {
		f.Name = element.Heading(f.Name)
		return f
	})
	return c.Details()
}
