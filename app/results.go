package app

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/editor"
	"ramify/projects"
	"ramify/widgets"
	"ramify/widgets/chart"
)

const (
	membershipTab = "Membership"
	tableTab      = "Table"
	matrixTab     = "Matrix"
	problemsTab   = "Problems"
	changesTab    = "Changes"

	problemsListed = 100
)

// resultPanel shows the chosen analysis: its plots and tables in tabs, beside
// its answer in words.
type resultPanel struct {
	w   *window
	box fyne.CanvasObject

	tabs *container.AppTabs
	// names are those of the tabs, and wanted is the one that the user chose for
	// each analysis. It is shown whenever there is one of that name.
	names    []string
	wanted   map[string]string
	updating bool

	plots             *plotPane
	tables            *tablePane
	problems          *fyne.Container
	problemPane, body fyne.CanvasObject
	veil              *widgets.Veil
	words             *widgets.Form
	exporter          *widget.Button

	top string
	// lit is the result that a path on the diagram belongs to.
	result, lit *analysis.Result
	// stale is set if the result is not that of the project as it is, and
	// waiting if it will stay so until Run.
	stale, waiting bool
}

func newResultPanel(w *window) *resultPanel {
	r := &resultPanel{
		w: w, tabs: container.NewAppTabs(), wanted: map[string]string{}, problems: container.NewVBox(),
		veil: widgets.NewVeil(), words: widgets.NewForm(), plots: newPlotPane(w), tables: newTablePane(w),
	}
	r.tabs.OnSelected = func(*container.TabItem) {
		if !r.updating {
			r.wanted[w.place.analysis] = r.names[r.tabs.SelectedIndex()]
			w.showResults()
		}
	}
	r.problemPane = container.NewVScroll(r.problems)
	split := container.NewHSplit(container.NewStack(r.plots.box, r.tables.box, r.veil), r.words)
	split.Offset = 0.73
	r.body = split
	r.exporter = widgets.FlatButton("Export", theme.DownloadIcon(), r.exportShown)
	tools := container.NewHBox(r.plots.tools, r.tables.tools, r.exporter)
	r.box = container.NewBorder(container.NewBorder(nil, nil, nil, container.NewCenter(tools), r.tabs), nil, nil, nil,
		r.body, r.problemPane, w.comparison.box)
	return r
}

func (r *resultPanel) update() {
	w := r.w
	o := w.live.outcome(w.place.analysis)
	chosen := w.Project().Analysis(w.place.analysis) != nil
	current := o.answers(w.Project())
	r.result = nil
	r.waiting = chosen && !current && !w.live.solver.busy()
	r.stale = o.err != nil || r.waiting ||
		!current && w.live.late && (o.partial == nil || !o.partial.SameResults(w.Project()))
	if chosen && len(o.results) > 0 {
		r.result = o.results[max(slices.IndexFunc(o.results, func(result *analysis.Result) bool {
			return result.Top == r.top
		}), 0)]
	}
	r.mark()
	tab := r.updateTabs()
	widgets.SetVisible(r.body, tab != problemsTab && tab != changesTab)
	widgets.SetVisible(w.comparison.box, tab == changesTab)
	widgets.SetVisible(r.problemPane, tab == problemsTab)
	shown, stale := r.shown(tab)
	var charts []*chart.Chart
	for _, result := range shown {
		charts = append(charts, chartsUnder(result, tab)...)
	}
	r.plots.show(charts)
	r.tables.show(r.result, tab == tableTab)
	if tab == matrixTab {
		r.showMatrix()
		return
	}
	r.veil.Set(stale && shown != nil)
	widgets.SetVisible(r.exporter, shown != nil && r.body.Visible())
	if tab == problemsTab {
		r.listProblems()
	} else {
		r.words.SetRows(w.place.analysis, r.describe(o, shown, stale))
	}
}

func (r *resultPanel) showMatrix() {
	m := r.w.canvas.Model()
	text := "The generator: the rate from each row's state to each column's. Show values, under the diagram, " +
		"gives numbers."
	if m.Step != "" {
		text = "The probability of going from each row's state to each column's in one step. " +
			"Show values, under the diagram, gives numbers."
	}
	err := r.tables.showMatrix(m)
	if err != nil {
		text = editor.Sentence(err.Error())
	}
	r.veil.Set(false)
	widgets.SetVisible(r.exporter, err == nil)
	r.words.SetRows(matrixTab, []widgets.Row{widgets.Explain(text)})
}

func chartsUnder(r *analysis.Result, tab string) []*chart.Chart {
	return slices.DeleteFunc(slices.Clone(r.Charts), func(c *chart.Chart) bool { return c.Tab != tab })
}

// shown returns the results that a tab shows. The membership function of the
// selected node stands beside the analysis's own, or in its place if that is
// missing or in error.
func (r *resultPanel) shown(tab string) (results []*analysis.Result, stale bool) {
	focus := r.w.live.focus
	failed := r.waiting || r.w.live.outcome(r.w.place.analysis).err != nil
	switch {
	case tab != membershipTab || focus == nil:
	case r.result == nil || failed || len(chartsUnder(r.result, tab)) == 0:
		return []*analysis.Result{focus}, r.w.live.surveyStale
	case focus.Top != r.result.Top:
		return []*analysis.Result{r.result, focus}, r.stale || r.w.live.surveyStale
	}
	if r.result == nil {
		return nil, false
	}
	return []*analysis.Result{r.result}, r.stale
}

// updateTabs returns the name of the tab to show.
func (r *resultPanel) updateTabs() string {
	var names []string
	if r.result != nil {
		for _, c := range r.result.Charts {
			if !slices.Contains(names, c.Tab) {
				names = append(names, c.Tab)
			}
		}
	} else {
		names = []string{"Result"}
	}
	timed := r.result != nil && r.w.live.focus == nil &&
		!slices.Contains([]string{"probability", "apportion"}, r.result.Kind)
	if r.w.modelKind() == projects.FaultTree && !slices.Contains(names, membershipTab) && !timed {
		names = append(names, membershipTab)
	}
	if r.result != nil {
		names = append(names, tableTab)
	}
	if r.w.modelKind() == projects.Markov {
		names = append(names, matrixTab)
	}
	if r.w.comparison.old != nil {
		names = append(names, changesTab)
	}
	r.names = append(names, problemsTab)
	titles := append(slices.Clone(names), fmt.Sprintf("%s (%d)", problemsTab, len(r.listed())))
	r.updating = true
	defer func() { r.updating = false }()
	if !slices.EqualFunc(titles, r.tabs.Items, func(title string, item *container.TabItem) bool {
		return title == item.Text
	}) {
		var items []*container.TabItem
		for _, title := range titles {
			items = append(items, container.NewTabItem(title, container.NewWithoutLayout()))
		}
		r.tabs.SetItems(items)
	}
	index := max(slices.Index(r.names, r.wanted[r.w.place.analysis]), 0)
	r.tabs.SelectIndex(index)
	return r.names[index]
}

func (r *resultPanel) nextTab() { r.tabs.SelectIndex((r.tabs.SelectedIndex() + 1) % len(r.names)) }

// describe returns the answer in words, or why there is none.
func (r *resultPanel) describe(o *outcome, shown []*analysis.Result, stale bool) (rows []widgets.Row) {
	w := r.w
	say := func(kind widgets.InputKind, text string, importance widget.Importance) {
		if stale && importance != widget.DangerImportance {
			importance = widget.LowImportance
		}
		rows = append(rows, widgets.Row{Inputs: []widgets.Input{{Kind: kind, Value: text, Importance: importance}}})
	}
	switch {
	case w.Project().Analysis(w.place.analysis) == nil:
		say(widgets.Statement, "There is no analysis of this model. Add one on the left.", widget.MediumImportance)
	case r.waiting:
		rows = append(rows,
			widgets.Line("", widgets.Action("Run", theme.MediaPlayIcon(), func() error { w.run(); return nil })))
	case o.err != nil:
		for line := range strings.SplitSeq(o.err.Error(), "\n") {
			say(widgets.Remark, editor.Sentence(line), widget.DangerImportance)
		}
	}
	if r.names[r.tabs.SelectedIndex()] == membershipTab && len(r.plots.charts) == 0 {
		say(widgets.Statement, "Select a gate or an event to see its membership function.", widget.MediumImportance)
		return rows
	}
	if len(o.results) > 1 && slices.Contains(shown, r.result) {
		tops := widgets.Input{Kind: widgets.Choice, Value: r.result.Top, Finish: func(top string) error {
			r.top = top
			w.showResults()
			return nil
		}}
		for _, result := range o.results {
			tops.Options = append(tops.Options, result.Top)
		}
		rows = append(rows, widgets.Line("", tops))
	}
	for _, result := range shown {
		say(widgets.Statement, result.Summary, widget.MediumImportance)
		if result.Point != nil && len(result.Charts) > 0 {
			say(widgets.Remark, "Click a bar, or a row of the table, to see it on the diagram."+map[bool]string{
				true: " A red 1 there marks a single point of failure.",
			}[result.Marked != nil], widget.MediumImportance)
		}
		if len(result.Findings) > 0 && !stale {
			rows = append(rows, r.findings(result.Findings))
		}
		for _, warning := range result.Warnings {
			say(widgets.Remark, editor.Sentence(warning), widget.WarningImportance)
		}
		say(widgets.Remark, strings.Join(append([]string{result.Provenance() + "."}, result.Accuracy...), " "),
			widget.MediumImportance)
	}
	return rows
}

// point shows on the diagram what a row or a bar is about.
func (r *resultPanel) point(text string) {
	w := r.w
	if r.result == nil || r.result.Model != w.place.model || r.stale {
		return
	}
	var finding *analysis.Finding
	if r.result.Point != nil {
		finding = r.result.Point(text)
	}
	if finding != nil {
		w.canvas.Light(finding.Weights)
		r.lit = r.result
	}
	if slices.Contains(w.canvas.Model().NodeIDs(), text) {
		w.canvas.GoTo(text)
	}
}

// mark shows the result's single points of failure, and puts out a path that was lit for another result.
func (r *resultPanel) mark() {
	if r.lit != nil && (r.lit != r.result || r.stale) {
		r.lit = nil
		r.w.comparison.tinted = ""
		r.w.canvas.Tint(nil)
	}
	if r.result == nil || r.stale || r.result.Model != r.w.place.model {
		r.w.canvas.Mark(nil)
	} else {
		r.w.canvas.Mark(r.result.Marked)
	}
}

// findings offers to show each on the diagram.
func (r *resultPanel) findings(findings []analysis.Finding) widgets.Row {
	choice := widgets.Input{Kind: widgets.Choice, Hint: "Show on the diagram"}
	for _, f := range findings[:min(len(findings), widgets.LongestChoice)] {
		choice.Options = append(choice.Options, f.Title)
	}
	choice.Finish = func(title string) error {
		if i := slices.Index(choice.Options, title); i >= 0 && findings[i].Weights != nil {
			r.w.game.end()
			r.w.canvas.PointOut(findings[i].Weights, title+", with the weight of each node")
		} else if i >= 0 {
			r.w.game.begin(findings[i].Firings)
		}
		return nil
	}
	return widgets.Line("", choice)
}

// listed returns the problems, and in review mode the points for a reviewer.
func (r *resultPanel) listed() projects.Problems {
	if l := r.w.live; r.w.doc.trial != nil {
		return slices.Concat(l.misses, l.problems, l.points)
	}
	return slices.Concat(r.w.live.misses, r.w.live.problems)
}

func (r *resultPanel) listProblems() {
	problems := r.listed()
	var items []*widgets.Item
	for _, problem := range problems[:min(len(problems), problemsListed)] {
		icon := errorIcon()
		if problem.Field == "comment" {
			icon = theme.MailComposeIcon()
		} else if problem.Warning {
			icon = warningIcon()
		}
		cause := problem.Cause.Error()
		where := strings.TrimSuffix(problem.Error(), ": "+cause)
		items = append(items, widgets.NewItem(icon, strings.ToUpper(where[:1])+where[1:], editor.Sentence(cause),
			func() { r.w.showProblem(problem) }))
	}
	if len(problems) == 0 {
		items = append(items, widgets.NewItem(theme.ConfirmIcon(), "No problems", "", func() {}))
	} else if more := len(problems) - problemsListed; more > 0 {
		items = append(items,
			widgets.NewItem(nil, fmt.Sprintf("And %d more; \"ramify check\" lists them all", more), "", func() {}))
	}
	widgets.ShowItems(r.problems, items)
}

// current reports whether what is shown may be taken away, and says why if not.
func (r *resultPanel) current() bool {
	if r.veil.Visible() {
		r.w.Complain(errOutOfDate)
	}
	return !r.veil.Visible()
}

func (r *resultPanel) exportShown() {
	if r.tables.box.Visible() {
		r.tables.export()
	} else {
		r.plots.exportAny(r.exporter)
	}
}

// copies answers Copy while the table has the keyboard.
func (r *resultPanel) copies(focused fyne.Focusable, key fyne.Shortcut) bool {
	_, inTable := focused.(*widget.Table)
	if _, isCopy := key.(*fyne.ShortcutCopy); inTable && isCopy {
		r.tables.copy()
	}
	return inTable
}
