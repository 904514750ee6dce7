package diagram

import (
	"fmt"
	"image/color"

	"ramify/assets"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/movingblock"
)

const lineWidth = 760.0

// lineShape shows two trains on their track, and below them one cell's time with its messages and handovers.
type lineShape struct {
	movingblock.Line
	unit  string
	sound bool
}

func buildLine(p *projects.Project, m *projects.Model) *Scene {
	scope := p.Scope()
	s := &lineShape{unit: p.Unit()}
	if compiled, _ := p.CompileLine(m, scope); compiled != nil {
		s.Line, _ = compiled.At(scope.Slots())
		s.sound = s.CellTime < 200*s.MessagePeriod && s.Headway < 5*s.CellTime
	}
	return &Scene{backdrop: s}
}

func (*lineShape) body() Rect     { return Rect{Point{-80, 0}, Point{lineWidth + 10, 290}} }
func (s *lineShape) bounds() Rect { return s.body() }
func (*lineShape) ports() []Port  { return nil }

func (s *lineShape) draw(p *painter, _ Point, _ look) {
	if !s.sound {
		p.text(s.body().Centre(), "The line is drawn once its numbers are in order; see Problems.", 14, centred,
			p.colours.Faint, false)
		return
	}
	s.drawTrack(p)
	s.drawTimes(p)
}

func (s *lineShape) drawTrack(p *painter) {
	const rail, train = 104.0, 64.0
	cell, gap := s.CellTime*s.Speed, s.Headway*s.Speed
	scale := (lineWidth - 2*train - 50) / max(cell, gap, s.BrakingDistance)
	rear := train + 10
	front := rear + gap*scale
	km := func(x float64) string { return figure.Digits(figure.Round(x, 10), 3) + " km" }
	p.polyline(Point{-70, rail}, Point{lineWidth, rail})
	p.stroke(p.colours.Line, 2)
	for i, x := range []float64{-30, -30 + cell*scale} {
		p.polyline(Point{x - 7, rail}, Point{x, rail - 58}, Point{x + 7, rail})
		p.stroke(p.colours.Faint, 1.2)
		p.circle(Point{x, rail - 60}, 3)
		p.fill(p.colours.Faint)
		p.text(Point{x, rail - 73}, []string{"cell border", "next, " + km(cell) + " on"}[i], 11, centred,
			p.colours.Faint, false)
	}
	centre := Point{lineWidth / 3, 16}
	for i, x := range []float64{rear - train, front} {
		p.polygon(Point{x, rail - 3}, Point{x, rail - 23}, Point{x + train - 16, rail - 23}, Point{x + train, rail - 9},
			Point{x + train, rail - 3})
		p.fill(p.colours.Series[1-i])
		p.text(Point{x + 4, rail - 13}, []string{"following", "leading"}[i], 11, leftAligned, p.colours.Paper, true)
	}
	p.arrow([]Point{{front + 10, rail - 27}, centre.Add(Point{34, 4})}, look{})
	p.arrow([]Point{centre.Sub(Point{34, -4}), {rear - 20, rail - 27}}, look{})
	p.box(around(centre, Point{64, 26}), 5)
	p.fill(p.colours.Card)
	p.outline(look{})
	p.text(centre, "RBC", 12, centred, p.colours.Ink, true)
	p.text(centre.Add(Point{42, -9}), "position report", 11, leftAligned, p.colours.Faint, false)
	p.text(centre.Sub(Point{42, 9}), "movement authority", 11, rightAligned, p.colours.Faint, false)
	// The gap is spent on messages that go missing, and then on braking.
	step := s.MessagePeriod * s.Speed * scale
	braking := front - s.BrakingDistance*scale
	p.box(Spanning(Point{braking, rail + 5}, Point{front, rail + 21}), 0)
	p.fill(assets.Veil(p.colours.Danger, 0.2))
	p.text(Point{(braking + front) / 2, rail + 13}, "braking, "+km(s.BrakingDistance), 11, centred, p.colours.Ink,
		false)
	for i := range min(s.Allowed()+2, 200) {
		box := Spanning(Point{braking - float64(i)*step - 1, rail + 5}, Point{braking - float64(i+1)*step, rail + 21})
		p.box(box, 0)
		if i < 2 {
			p.fill(p.colours.Grid)
		} else {
			p.fill(assets.Veil(p.colours.Good, 0.3))
			if step > 16 {
				p.text(box.Centre(), fmt.Sprint(s.Allowed()+2-i), 11, centred, p.colours.Ink, false)
			}
		}
	}
	p.text(Point{(rear + front) / 2, rail + 35},
		fmt.Sprintf("Headway %s %s, %s: room for M = %d lost messages", figure.Digits(s.Headway, 4), s.unit, km(gap),
			max(s.Allowed(), 0)), 12, centred, p.colours.Ink, true)
}

func (s *lineShape) drawTimes(p *painter) {
	const top, pitch = 178.0, 26.0
	end := max(s.CellTime, min(s.Offset, s.CellTime)+s.Headway+s.Jitter+s.Reconnect)
	bar := func(row int, from, to float64, ink color.NRGBA) {
		if y := top + pitch*float64(row); from < end {
			p.box(Rect{
				Point{from / end * lineWidth, y - 8},
				Point{max(min(to, end)/end*lineWidth, from/end*lineWidth+1.5), y + 8},
			}, 0)
			p.fill(ink)
		}
	}
	for row, name := range []string{"leading", "messages", "following"} {
		p.text(Point{-10, top + pitch*float64(row)}, name, 11, rightAligned, p.colours.Faint, false)
		bar(row, 0, end, assets.Veil(p.colours.Grid, 0.35))
	}
	least, _ := s.LinkRange()
	for t, n := 0.0, 0; t < end; t, n = t+s.MessagePeriod, n+1 {
		bar(1, t, t+s.Span(), assets.Veil(p.colours.Line, 0.15))
		bar(1, t, t+least, p.colours.Series[0])
		bar(1, t+least+s.RBCDelay, t+2*least+s.RBCDelay, p.colours.Series[1])
		if n%(1+int(end/s.MessagePeriod)/16) == 0 {
			p.text(Point{t / end * lineWidth, top + 2*pitch + 19}, figure.Digits(figure.Round(t, 10), 4), 11, centred,
				p.colours.Faint, false)
		}
	}
	for due := s.Offset; due < end; due += s.CellTime {
		for i, from := range []float64{due, due + s.Headway} {
			bar(2*i, from, from+s.Jitter+s.Reconnect, assets.Veil(p.colours.Series[i], 0.25))
			bar(2*i, from+s.Jitter/2, from+s.Jitter/2+s.Reconnect, p.colours.Series[i])
		}
	}
	p.text(Point{lineWidth / 2, top + 2*pitch + 40}, "Time ("+s.unit+"). A handover falls anywhere in its pale band, "+
		"and takes a transmission of its own colour that it overlaps.", 11, centred, p.colours.Faint, false)
}
