// Package results shows the chosen analysis as plots, tables and sentences, beside the problems, the
// comparison with another version, and the status bar.
package results

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"errors"

	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/app/internal/glossary"
	"ramify/app/internal/study"
	"ramify/app/internal/workspace"
	"ramify/editor"
	"ramify/widgets"
	"ramify/widgets/chart"
)

const (
	membershipTab = "Membership"
	TableTab      = "Table"
	matrixTab     = "Matrix"
	problemsTab   = "Problems"
	changesTab    = "Changes"

	problemsListed = 100
)

// Panel shows the chosen analysis: its plots and tables in tabs, beside
// its answer in words.
type Panel struct {
	w   *workspace.Workspace
	Box fyne.CanvasObject

	Tabs *container.AppTabs
	// Names are those of the tabs, and wanted is the one that the user chose for
	// each analysis. It is shown whenever there is one of that name.
	Names    []string
	wanted   map[string]string
	updating bool

	Plots       *plotPane
	Tables      *tablePane
	problems    *fyne.Container
	problemPane fyne.CanvasObject
	body        *container.Split
	Veil        *widgets.Veil
	Words       *widgets.Form
	exporter    *widget.Button
	Comparison  *comparison
	// replayer plays a finding's firings.
	replayer replayer

	// drawn holds the values on the diagram of the model drawnOn.
	drawn   *analysis.Overview
	drawnOn string
	drawnAs string

	top string
	// lit is the result that a path on the diagram belongs to.
	Result, lit *analysis.Result
	// Stale is set if the result is not that of the project as it is, and
	// waiting if it will stay so until Run.
	Stale, waiting bool
}

// replayer is the token game.
type replayer interface {
	Begin(firings []string)
	End()
}

func NewPanel(w *workspace.Workspace, game replayer, record Recorder) *Panel {
	r := &Panel{
		w:        w,
		replayer: game,
		Tabs:     container.NewAppTabs(),
		wanted:   map[string]string{},
		problems: container.NewVBox(),
		Veil:     widgets.NewVeil(),
		Words:    widgets.NewForm(),
	}
	r.Plots = newPlotPane(w, r)
	r.Tables = newTablePane(w, r)
	r.Comparison = newComparison(w, r, record)
	r.Tabs.OnSelected = func(*container.TabItem) {
		if !r.updating {
			r.wanted[w.Place.Analysis] = r.Names[r.Tabs.SelectedIndex()]
			w.ShowResults()
		}
	}
	r.problemPane = container.NewVScroll(r.problems)
	r.body = container.NewHSplit(container.NewStack(r.Plots.Box, r.Tables.Box, r.Veil),
		newMenuArea(r.Words, r.allocationMenu))
	r.exporter = widgets.FlatButton("Export", theme.DownloadIcon(), r.ExportShown)
	tools := container.NewHBox(r.Plots.tools, r.Tables.tools, r.exporter)
	r.Box = container.NewBorder(container.NewBorder(nil, nil, nil, container.NewCenter(tools), r.Tabs), nil, nil, nil,
		r.body, r.problemPane, r.Comparison.box)
	return r
}

func (r *Panel) Update() {
	w := r.w
	o := w.Live.Outcome(w.Place.Analysis)
	chosen := w.Project().Analysis(w.Place.Analysis) != nil
	current := o.Answers(w.Project())
	r.Result = nil
	r.waiting = chosen && !current && !w.Live.SolveRunner.Busy()
	isPartial := o.Partial != nil && o.Partial.SameResults(w.Project())
	r.Stale = o.Err != nil || !isPartial && (r.waiting || !current && w.Live.Late)
	if chosen && len(o.Results) > 0 {
		r.Result = o.Results[max(slices.IndexFunc(o.Results, func(result *analysis.Result) bool {
			return result.Top == r.top
		}), 0)]
	}
	r.mark()
	tab := r.updateTabs()
	widgets.SetVisible(r.body, tab != problemsTab && tab != changesTab)
	widgets.SetVisible(r.Comparison.box, tab == changesTab)
	widgets.SetVisible(r.problemPane, tab == problemsTab)
	shown, stale := r.shown(tab)
	var charts []*chart.Chart
	for _, result := range shown {
		charts = append(charts, chartsUnder(result, tab)...)
	}
	r.Plots.show(charts)
	r.Tables.show(r.Result, tab == TableTab)
	if tab == matrixTab {
		r.showMatrix()
		return
	}
	r.Veil.Set(stale && shown != nil)
	widgets.SetVisible(r.exporter, shown != nil && r.body.Visible())
	if tab == problemsTab {
		r.listProblems()
	} else {
		r.Words.SetRows(w.Place.Analysis, r.describe(o, shown, stale))
	}
}

func (r *Panel) showMatrix() {
	m := r.w.Canvas.Model()
	text := "The generator: the rate from each row's state to each column's. Show values, under the diagram, " +
		"gives numbers."
	if m.Step != "" {
		text = "The probability of going from each row's state to each column's in one step. " +
			"Show values, under the diagram, gives numbers."
	}
	err := r.Tables.showMatrix(m)
	if err != nil {
		text = editor.Sentence(err.Error())
	}
	r.Veil.Set(false)
	widgets.SetVisible(r.exporter, err == nil)
	r.Words.SetRows(matrixTab, []widgets.Row{widgets.Explain(text)})
}

func chartsUnder(r *analysis.Result, tab string) []*chart.Chart {
	return slices.DeleteFunc(slices.Clone(r.Charts), func(c *chart.Chart) bool { return c.Tab != tab })
}

// shown returns the results that a tab shows. The membership function of the
// selected node stands beside the analysis's own, or in its place if that is
// missing or in error.
func (r *Panel) shown(tab string) (results []*analysis.Result, stale bool) {
	focus := r.w.Live.Focus
	failed := r.waiting || r.w.Live.Outcome(r.w.Place.Analysis).Err != nil
	switch {
	case tab != membershipTab || focus == nil:
	case r.Result == nil || failed || len(chartsUnder(r.Result, tab)) == 0:
		return []*analysis.Result{focus}, r.w.Live.SurveyStale
	case focus.Top != r.Result.Top:
		return []*analysis.Result{r.Result, focus}, r.Stale || r.w.Live.SurveyStale
	}
	if r.Result == nil {
		return nil, false
	}
	return []*analysis.Result{r.Result}, r.Stale
}

// updateTabs returns the name of the tab to show.
func (r *Panel) updateTabs() string {
	var names []string
	if r.Result != nil {
		for _, c := range r.Result.Charts {
			if !slices.Contains(names, c.Tab) {
				names = append(names, c.Tab)
			}
		}
	} else {
		names = []string{"Result"}
	}
	offered := r.Result == nil || r.w.Live.Focus != nil || study.KindNamed(r.Result.Kind).OffersMembership
	if r.w.View().HasBranches && offered && !slices.Contains(names, membershipTab) {
		names = append(names, membershipTab)
	}
	if r.Result != nil {
		names = append(names, TableTab)
	}
	if at := slices.Index(names, membershipTab); at >= 0 && r.Result != nil && isCrisp(r.Result) {
		names = append(slices.Delete(names, at, at+1), membershipTab)
	}
	if study.KindOf(r.w.Canvas.Model()).Matrix != nil {
		names = append(names, matrixTab)
	}
	if r.Comparison.old != nil {
		names = append(names, changesTab)
	}
	r.Names = append(names, problemsTab)
	titles := append(slices.Clone(names), fmt.Sprintf("%s (%d)", problemsTab, len(r.listed())))
	r.updating = true
	defer func() { r.updating = false }()
	if !slices.EqualFunc(titles, r.Tabs.Items, func(title string, item *container.TabItem) bool {
		return title == item.Text
	}) {
		var items []*container.TabItem
		for _, title := range titles {
			items = append(items, container.NewTabItem(title, container.NewWithoutLayout()))
		}
		r.Tabs.SetItems(items)
	}
	index := max(slices.Index(r.Names, r.wanted[r.w.Place.Analysis]), 0)
	r.Tabs.SelectIndex(index)
	return r.Names[index]
}

// isCrisp reports whether each membership function of a result is a mere spike, which says less than its table.
func isCrisp(r *analysis.Result) bool {
	for _, c := range chartsUnder(r, membershipTab) {
		for _, s := range c.Series {
			if slices.ContainsFunc(s.X, func(x float64) bool { return x != s.X[0] }) {
				return false
			}
		}
	}
	return true
}

func (r *Panel) NextTab() { r.Tabs.SelectIndex((r.Tabs.SelectedIndex() + 1) % len(r.Names)) }

// describe returns the answer in words, or why there is none.
func (r *Panel) describe(o *document.Outcome, shown []*analysis.Result, stale bool) (rows []widgets.Row) {
	w := r.w
	say := func(kind widgets.InputKind, text string, importance widget.Importance) {
		if stale && importance != widget.DangerImportance {
			importance = widget.LowImportance
		}
		rows = append(rows, widgets.Row{Inputs: []widgets.Input{{Kind: kind, Value: text, Importance: importance}}})
	}
	switch {
	case w.Project().Analysis(w.Place.Analysis) == nil:
		say(widgets.Statement, "There is no analysis of this model. Add one on the left.", widget.MediumImportance)
	case r.waiting:
		rows = append(rows,
			widgets.Line("", widgets.Action("Run", theme.MediaPlayIcon(), func() error {
				w.RunAnalysis()
				return nil
			})))
	case o.Err != nil:
		for line := range strings.SplitSeq(o.Err.Error(), "\n") {
			say(widgets.Remark, editor.Sentence(line), widget.DangerImportance)
		}
	}
	if r.Names[r.Tabs.SelectedIndex()] == membershipTab && len(r.Plots.Charts) == 0 {
		say(widgets.Statement, "Select a gate or an event to see its membership function.", widget.MediumImportance)
		return rows
	}
	if len(o.Results) > 1 && slices.Contains(shown, r.Result) {
		tops := widgets.Input{Kind: widgets.Choice, Value: r.Result.Top, Finish: func(top string) error {
			r.top = top
			w.ShowResults()
			return nil
		}}
		for _, result := range o.Results {
			tops.Options = append(tops.Options, result.Top)
		}
		rows = append(rows, widgets.Line("", tops))
	}
	for _, result := range shown {
		say(widgets.Statement, result.Summary, widget.MediumImportance)
		rows[len(rows)-1].Inputs[0].Help = glossary.Define(result.Summary)
		if study.KindNamed(result.Kind).Allocates && !stale {
			rows = append(rows, widgets.Line("", widgets.Action("Keep as a scenario", nil, func() error {
				return w.KeepAllocation(result)
			})))
		}
		if result.Point != nil && len(result.Charts) > 0 {
			hint := "Click a bar, or a row of the table, to see it on the diagram."
			if result.Marked != nil {
				hint += " A red 1 there marks a single point of failure."
			}
			say(widgets.Remark, hint, widget.MediumImportance)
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
func (r *Panel) point(text string) {
	w := r.w
	if r.Result == nil || r.Result.Model != "" && r.Result.Model != w.Place.Model || r.Stale {
		return
	}
	var finding *analysis.Finding
	if r.Result.Point != nil {
		finding = r.Result.Point(text)
	}
	if finding != nil {
		w.Canvas.Light(finding.Weights)
		r.lit = r.Result
	}
	if slices.Contains(w.Canvas.Model().NodeIDs(), text) {
		w.Canvas.GoTo(text)
	}
}

// mark shows the result's single points of failure, and puts out a path that was lit for another result.
func (r *Panel) mark() {
	if r.lit != nil && (r.lit != r.Result || r.Stale) {
		r.lit = nil
		r.Comparison.tinted = ""
		r.w.Canvas.Tint(nil)
	}
	if r.Result == nil || r.Stale || r.Result.Model != r.w.Place.Model {
		r.w.Canvas.Mark(nil)
	} else {
		r.w.Canvas.Mark(r.Result.Marked)
	}
}

// findings offers to show each on the diagram.
func (r *Panel) findings(findings []analysis.Finding) widgets.Row {
	choice := widgets.Input{Kind: widgets.Choice, Hint: "Show on the diagram"}
	for _, f := range findings[:min(len(findings), widgets.LongestChoice)] {
		choice.Options = append(choice.Options, f.Title)
	}
	choice.Finish = func(title string) error {
		if i := slices.Index(choice.Options, title); i >= 0 && findings[i].Weights != nil {
			r.replayer.End()
			r.w.Canvas.PointOut(findings[i].Weights, title+", with the weight of each node")
		} else if i >= 0 {
			r.replayer.Begin(findings[i].Firings)
		}
		return nil
	}
	return widgets.Line("", choice)
}

// current reports whether what is shown may be taken away, and says why if not.
func (r *Panel) current() bool {
	if r.Veil.Visible() {
		r.w.Complain(errOutOfDate)
	}
	return !r.Veil.Visible()
}

func (r *Panel) ExportShown() {
	if r.Tables.Box.Visible() {
		r.Tables.export()
	} else {
		r.Plots.exportAny(r.exporter)
	}
}

// Copies answers Copy while the table has the keyboard.
func (r *Panel) Copies(focused fyne.Focusable, key fyne.Shortcut) bool {
	_, inTable := focused.(*widget.Table)
	if _, isCopy := key.(*fyne.ShortcutCopy); inTable && isCopy {
		r.Tables.copy()
	}
	return inTable
}

var errOutOfDate = errors.New("this result is out of date; solve it again before you copy or export it")

func (r *Panel) copyText(text []byte) {
	if r.current() {
		r.w.App.Clipboard().SetContent(string(text))
	}
}

// turnTo shows a tab for the chosen analysis, whenever it has one of that name.
func (r *Panel) turnTo(tab string) { r.wanted[r.w.Place.Analysis] = tab }

// ShowProblems turns to their tab.
func (r *Panel) ShowProblems() { r.turnTo(problemsTab) }

// TakeOver goes on where another panel leaves off. Widgets cannot go from one window to another.
func (r *Panel) TakeOver(old *Panel) {
	old.Comparison.Solver.Stop()
	r.wanted = old.wanted
	r.top = old.top
	r.Plots.axes = old.Plots.axes
	r.Plots.pins = old.Plots.pins
	r.Plots.pinCount = old.Plots.pinCount
	r.Comparison.old = old.Comparison.old
	r.Comparison.outcomes = old.Comparison.outcomes
	r.Comparison.title.SetText(old.Comparison.title.Text)
}

// Stack puts the words under the plot, as suits a narrow panel, or else beside it.
func (r *Panel) Stack(narrow bool) {
	r.body.Horizontal = !narrow
	r.body.Offset = 0.73
	if narrow {
		r.body.Offset = 0.65
	}
}
