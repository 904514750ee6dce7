// Package movingblock bounds how often a train under moving-block signalling
// brakes although the track is clear, because M messages in a row were lost to
// handovers, noise or a lost connection. Equation numbers are those of Biagi,
// Carnevali, Paolieri and Vicario, Performability evaluation of the ERTMS/ETCS Level 3.
//
// Given the jitter of a handover, its messages are lost independently. So the solver integrates over each
// jitter by Gauss's rule between the kinks of the integrand, and then passes forward over the messages with
// the distribution of the last M − 1 losses.
package movingblock

import (
	"fmt"
	"math"

	"ramify/internal/figure"
	"ramify/solvers/delay"
)

// Line describes two trains and their radio. Times are in any one unit.
type Line struct {
	// Speed is in km in that unit, and BrakingDistance in km.
	Speed, BrakingDistance float64
	// Tolerated is M. If it is 0 it follows from the headway.
	Tolerated int

	MessagePeriod, RBCDelay float64
	// LinkDelay is deterministic or piecewise.
	LinkDelay                                    delay.Delay
	CellTime, Offset, Jitter, Headway, Reconnect float64
	BurstStart, BurstEnd                         float64
	Connection                                   Connection
	Recovery                                     float64

	// ends are those of the pieces of LinkDelay, while it is solved.
	ends []float64
}

// MostTolerated limits M, and the messages within one cell.
const MostTolerated = 60

// Unmet says that a line breaks a hypothesis of the method.
type Unmet struct {
	// Field is the one to change.
	Field string
	error
}

func unmet(field, format string, args ...any) error {
	return &Unmet{field, fmt.Errorf(format, args...)}
}

// slack lets sums that are equal on paper pass.
const slack = 1 + 1e-12

// LinkRange returns the least and the greatest time of one transmission.
func (l *Line) LinkRange() (least, most float64) {
	ends := l.LinkDelay.Breaks()
	return ends[0], ends[len(ends)-1]
}

// Span is the longest that a message takes from end to end.
func (l *Line) Span() float64 {
	_, most := l.LinkRange()
	return 2*most + l.RBCDelay
}

// Allowed returns the M of equation 1: s_h ≥ s_b + (M + 2)·T_msg·v.
func (l *Line) Allowed() int {
	spare := l.Headway - l.BrakingDistance/l.Speed
	return wholePeriods(spare/l.MessagePeriod - 2)
}

// wholePeriods rounds down, but not from what is whole on paper, and stays within the range of any int.
func wholePeriods(periods float64) int {
	return int(min(max(math.Floor(periods+1e-9), -1e9), 1e9))
}

// ShortestHeadway returns the least that tolerates m losses.
func (l *Line) ShortestHeadway(m int) float64 {
	return figure.Round(l.BrakingDistance/l.Speed+float64(m+2)*l.MessagePeriod, 13)
}

// LongestHeadway returns the greatest that hypothesis 2 allows.
func (l *Line) LongestHeadway() float64 { return l.CellTime - l.Jitter - l.Reconnect }

// Losses returns M.
func (l *Line) Losses() int {
	if l.Tolerated > 0 {
		return l.Tolerated
	}
	return l.Allowed()
}

// Check returns an *Unmet for the first hypothesis that fails.
func (l *Line) Check() error {
	n := func(x float64) string { return figure.Digits(figure.Round(x, 12), 6) }
	switch m := l.Losses(); {
	case l.Span() > l.MessagePeriod*slack:
		return unmet("messagePeriod", "hypothesis 1 fails, that a message ends before the next starts: "+
			"one may take %s, and the period is %s; lengthen the period or shorten the delays", n(l.Span()),
			n(l.MessagePeriod))
	case l.Headway+l.Jitter+l.Reconnect > l.CellTime*slack:
		return unmet("headway", "hypothesis 2 fails, that both trains have left a cell border before the next: "+
			"headway, jitter and reconnection take %s, and a cell %s; keep the headway to %s",
			n(l.Headway+l.Jitter+l.Reconnect), n(l.CellTime), n(l.LongestHeadway()))
	case l.Span() > l.LongestHeadway()*slack:
		return unmet("cellTime", "one message could meet two handovers of the same train, "+
			"as they may be only %s apart; lengthen the cells, or open the line as a net", n(l.LongestHeadway()))
	case m < 1:
		return unmet("headway", "by equation 1 a headway of %s tolerates no loss; make it at least %s", n(l.Headway),
			n(l.ShortestHeadway(1)))
	case m > MostTolerated || l.CellTime > MostTolerated*l.MessagePeriod:
		return unmet("messagePeriod", "M, or the number of messages within a cell, is above the limit of %d; "+
			"lengthen the period", MostTolerated)
	}
	return nil
}

// Period is a common multiple of the message period and the cell time.
type Period struct {
	Messages, Cells int
	// CellTime is the line's own unless Rounded is set.
	CellTime float64
	Rounded  bool
}

// A hyper-period is short if it has up to so many cells; or, where the cell time has to be rounded, so many.
const maxCells, maxRoundedCells = 60, 12

// HyperPeriod returns the least common multiple, or else that of the nearest cell
// time which has a short one and keeps the hypotheses.
func (l *Line) HyperPeriod() (nearest Period) {
	ratio := l.CellTime / l.MessagePeriod
	for cells := 1; cells <= maxCells; cells++ {
		exact := ratio * float64(cells)
		if math.Abs(exact-math.Round(exact)) <= 1e-11*exact {
			return Period{Messages: int(math.Round(exact)), Cells: cells, CellTime: l.CellTime}
		}
		for _, messages := range []float64{math.Floor(exact), math.Ceil(exact)} {
			other := *l
			other.CellTime = messages * l.MessagePeriod / float64(cells)
			// Of two that are as near but for rounding, the first has the shorter hyper-period.
			miss := math.Abs(other.CellTime - l.CellTime)
			leastMiss := math.Abs(nearest.CellTime - l.CellTime)
			nearer := !nearest.Rounded || miss*slack < leastMiss-1e-9*l.CellTime
			if cells <= maxRoundedCells && nearer && (other.CellTime > l.CellTime || other.Check() == nil) {
				nearest = Period{Messages: int(messages), Cells: cells, CellTime: other.CellTime, Rounded: true}
			}
		}
	}
	return nearest
}
