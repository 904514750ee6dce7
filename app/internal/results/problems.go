package results

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"ramify/app/internal/workspace"
	"ramify/editor"
	"ramify/projects"
	"ramify/widgets"
)

// listed returns the problems, and in review mode the points for a reviewer.
func (r *Panel) listed() projects.Problems {
	if l := r.w.Live; r.w.Doc.Trial != nil {
		return slices.Concat(l.Misses, l.Problems, l.Points)
	}
	return slices.Concat(r.w.Live.Misses, r.w.Live.Problems)
}

func (r *Panel) listProblems() {
	problems := r.listed()
	var items []*widgets.Item
	for _, problem := range problems[:min(len(problems), problemsListed)] {
		icon := workspace.ErrorIcon()
		if problem.Field == "comment" {
			icon = theme.MailComposeIcon()
		} else if problem.Warning {
			icon = workspace.WarningIcon()
		}
		cause := problem.Cause.Error()
		where := strings.TrimSuffix(problem.Error(), ": "+cause)
		items = append(items, widgets.NewItem(icon, strings.ToUpper(where[:1])+where[1:], editor.Sentence(cause),
			func() { r.w.ShowProblem(problem) }))
	}
	if len(problems) == 0 {
		items = append(items, widgets.NewItem(theme.ConfirmIcon(), "No problems", "", func() {}))
	} else if more := len(problems) - problemsListed; more > 0 {
		items = append(items,
			widgets.NewItem(nil, fmt.Sprintf("And %d more; \"ramify check\" lists them all", more), "", func() {}))
	}
	widgets.ShowItems(r.problems, items)
}
