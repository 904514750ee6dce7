package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
)

// stateLog is the rows of a log, with what its headings say.
type stateLog struct {
	rows                    []row
	stateColumn, timeColumn int
	// unit is that of its times, as their heading writes it.
	unit  string
	notes []string
}

// A log's headings, or its title, end within so many rows.
const headRows = 20

var (
	stateHeadings = []string{"state", "status"}
	timeHeadings  = []string{"time", "timestamp", "t"}
)

// readLog's errors follow a file's name and a colon.
func readLog(data []byte) (*stateLog, error) {
	if strings.HasPrefix(string(data[:min(len(data), 4)]), workbookMark) {
		return nil, errors.New(" it is a workbook; save the log as CSV")
	}
	rows, err := readCSV(data)
	if err != nil {
		return nil, err
	}
	head := rows[:min(len(rows), headRows)]
	// A title such as "Status report" only begins like a heading.
	header := slices.IndexFunc(head, func(r row) bool {
		at := r.column(stateHeadings...)
		return at >= 0 && (afterHeading(r.cells[at]) == "" || r.filled() > 1)
	})
	if header < 0 {
		if slices.ContainsFunc(rows, func(r row) bool { return strings.Join(r.cells[1:], "") != "" }) {
			return nil, errors.New(" it has several columns and none is headed state; " +
				"give the column of states that heading")
		}
		log := &stateLog{rows: rows, timeColumn: -1}
		log.dropTitle()
		return log, nil
	}
	log := &stateLog{
		rows:        rows[header+1:],
		stateColumn: rows[header].column(stateHeadings...),
		timeColumn:  rows[header].column(timeHeadings...),
	}
	log.unit, _ = headingUnit(rows[header].cell(log.timeColumn))
	if u, known := parseUnit(log.unit); log.unit != "" && (!known || u.power < 0) {
		return nil, fmt.Errorf(" cell %s: %q is no unit of time; write one such as s, min or h",
			cellName(rows[header], log.timeColumn), log.unit)
	}
	return log, nil
}

func (r row) filled() (count int) {
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// dropTitle leaves out a first row that is never seen again, and any such rows of several words after it.
func (l *stateLog) dropTitle() {
	for i := 0; i < headRows && len(l.rows) > 2; i++ {
		text := l.rows[0].cell(0)
		recurs := slices.ContainsFunc(l.rows[1:], func(r row) bool { return r.cell(0) == text })
		if recurs || i > 0 && !strings.Contains(text, " ") && !slices.Contains(stateHeadings, heading(text)) {
			return
		}
		l.notes = append(l.notes, fmt.Sprintf("%q is read as a title, as it never comes again; "+
			"if it is a state, put the heading state above it", text))
		l.rows = l.rows[1:]
	}
}

// LogUnit returns the unit of a project that is nearest to the one in the heading of a log's times, or "".
func LogUnit(data []byte) string {
	log, err := readLog(data)
	if err != nil {
		return ""
	}
	u, _ := parseUnit(log.unit)
	return u.nearest
}

// consecutive tells which rows come one step after the row before, and returns the step in the project's unit.
func (l *stateLog) consecutive(p *projects.Project, step float64) ([]bool, float64, error) {
	follows := slices.Repeat([]bool{true}, len(l.rows))
	if l.timeColumn < 0 || len(l.rows) < 2 {
		if step == 0 {
			l.notes = append(l.notes, "it has no times, so the step is taken to be 1 "+p.Unit())
		}
		return follows, cmp.Or(step, 1), nil
	}
	gaps, scale, err := l.gaps(p)
	if err != nil {
		return nil, 0, err
	}
	if step == 0 {
		// The usual gap is rounded in the log's own unit, where it is a round number.
		median := slices.Sorted(slices.Values(gaps[1:]))[(len(gaps)-2)/2]
		step = figure.Round(figure.Round(median, 4)*scale, 15)
	}
	if step <= 0 {
		return nil, 0, errors.New("its times do not rise; sort the rows by time")
	}
	for i, gap := range gaps {
		follows[i] = math.Abs(gap*scale-step) <= step/10
	}
	return follows, step, nil
}

// gaps returns the time from each row to the one before, and what turns those into the project's unit.
func (l *stateLog) gaps(p *projects.Project) (gaps []float64, scale float64, err error) {
	_, byClock := clockTime(l.rows[0].cell(l.timeColumn))
	given, hasUnit := parseUnit(l.unit)
	switch {
	case byClock:
		scale = p.Scale("s")
	case hasUnit:
		scale = given.size * p.Scale("h")
	default:
		scale = 1
		l.notes = append(l.notes, "the heading of its times has no unit, so they are read in "+p.Unit())
	}
	before := 0.0
	for _, r := range l.rows {
		now, err := instant(r.cell(l.timeColumn), byClock)
		if err != nil {
			return nil, 0, fmt.Errorf("cell %s: %w", cellName(r, l.timeColumn), err)
		}
		gaps = append(gaps, now-before)
		before = now
	}
	return gaps, scale, nil
}

// clockTime reads a date or a time of day, as seconds.
func clockTime(text string) (float64, bool) {
	for _, layout := range []string{
		time.RFC3339, time.DateTime, "2006-01-02T15:04:05", "2006-01-02 15:04", time.DateOnly, time.TimeOnly,
	} {
		if t, err := time.Parse(layout, text); err == nil {
			return float64(t.Unix()) + float64(t.Nanosecond())/1e9, true
		}
	}
	return 0, false
}

func instant(text string, byClock bool) (float64, error) {
	if seconds, isClock := clockTime(text); isClock && byClock {
		return seconds, nil
	}
	tidy, err := expr.Tidy(text)
	x, failure := strconv.ParseFloat(tidy, 64)
	if err == nil && (byClock || failure != nil || !(math.Abs(x) < 1e100)) {
		err = fmt.Errorf("%q is no time like the first; write every time as a number, or every time as in 2024-05-31 "+
			"14:30:00", text)
	}
	return x, err
}
