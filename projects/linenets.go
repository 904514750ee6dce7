package projects

import (
	"fmt"
	"slices"
	"strings"

	"ramify/projects/internal/compile"
	"ramify/solvers/expr"
	"ramify/solvers/movingblock"
)

// lineNets builds the nets of a moving-block line. All that they share with it is a parameter.
type lineNets struct {
	*Project
	line  *Line
	names Namer
}

// AddLineNets adds the message, burst and connection-loss nets of a moving-block
// line, each with an analysis, and returns the id of the first.
func (p *Project) AddLineNets(model string) (string, error) {
	m := p.Model(model)
	scope := p.Scope()
	compiled, problems := p.CompileLine(m, scope)
	if compiled == nil {
		return "", problems.Err()
	}
	line, _ := compiled.At(scope.Slots())
	losses := line.Losses()
	if losses < 1 || losses > movingblock.MostTolerated || line.Span() > line.MessagePeriod*(1+1e-12) {
		return "", problems.Err()
	}
	taken := p.ParameterNames()
	for _, other := range p.Models {
		taken = append(taken, other.PlaceIDs()...)
	}
	b := &lineNets{p, &m.Line, NewNamer(taken)}
	for _, field := range LineFields() {
		if at := field.At(b.line); field.Name != "speed" && field.Name != "brakingDistance" {
			*at = b.share(field.Name, compile.PlainTime(*at), field.UnitIn(p))
		}
	}
	link, args := b.line.LinkDelay.Call()
	args[0] = string(b.share("linkLeast", Value(args[0]), p.Unit()))
	args[len(args)-1] = string(b.share("linkMost", Value(args[len(args)-1]), p.Unit()))
	b.line.LinkDelay = Call(link, args...)
	// The models move when others are added.
	own := m.Line
	b.line = &own
	id := b.addMessages(line.Losses(), line.HyperPeriod(), b.weights(line.Losses(), args[0], args[len(args)-1]))
	b.addRadio(line.MessagePeriod)
	return id, nil
}

// share returns the name of a parameter with the given value.
func (b *lineNets) share(name string, value Value, unit string) Value {
	if expr.IsName(strings.TrimSpace(string(value))) {
		return value
	}
	return b.define(name, "", unit, "%s", value)
}

func (b *lineNets) define(name, label, unit, format string, args ...any) Value {
	name = b.names.Fresh(name)
	b.Parameters = append(b.Parameters, Parameter{
		Name:    name,
		Value:   Value(fmt.Sprintf(format, args...)),
		Unit:    unit,
		Remarks: Remarks{Label: label},
	})
	return Value(name)
}

// weights defines f of equation 18 for each number of messages lost to handovers.
func (b *lineNets) weights(losses int, least, most string) (failures []Value) {
	l := b.line
	eitherWay := func(name, cause string, share, rate Value) Value {
		// x − x²/2 is never below 1 − exp(−x) by more than x³/6, and keeps its digits.
		x := fmt.Sprintf("%s * %s", rate, most)
		link := b.define(name+"Link", "One transmission meets "+cause, "", "%[1]s + (1 - %[1]s) * (%[2]s < 1e-5 ? "+
			"%[2]s * (1 - %[2]s / 2) : 1 - exp(-%[2]s))", share, x)
		return b.define(name, "A message is lost to "+cause, "", "%[1]s * (2 - %[1]s)", link)
	}
	burst := eitherWay("pBurst", "noise", b.define("uBurst", "Share of time in a burst", "", "%[1]s / (%[1]s + %[2]s)",
		l.BurstStart, l.BurstEnd), l.BurstStart)
	outage := b.define("outage", "Mean time to connect again", b.Unit(), "%s + 1 / %s + (1 / %s - 1) * %s",
		l.LossDetection, l.ConnectRate, l.ConnectSuccess, l.ConnectTimeout)
	loss := []Value{
		"1",
		eitherWay("pLoss1", "a lost connection",
			b.define("uLoss", "Share of time without a connection", "", "%[1]s * %[2]s / (1 + %[1]s * %[2]s)",
				l.LossRate, outage), l.LossRate),
	}
	for n := 2; n <= losses; n++ {
		loss = append(loss, b.define(fmt.Sprint("pLoss", n), fmt.Sprint(n, " messages are lost to a lost connection"),
			"", "%s * stillDown(%d * %s - (%s - %s), %s, %s, %s, %s, %s)",
			loss[1], n-1, l.MessagePeriod, most, least, l.LossRate, l.LossDetection, l.ConnectSuccess, l.ConnectRate,
			l.ConnectTimeout))
	}
	// The sum of equation 18, by Horner's rule.
	failures = []Value{"1"}
	for m := losses - 1; m >= 0; m-- {
		f := b.define(fmt.Sprint("f", m),
			fmt.Sprintf("The other %d of %d are lost to noise or a lost connection", losses-m, losses), "", "%s + %s",
			loss[losses-m], strings.TrimSuffix(string(burst+" * "+failures[0]), " * 1"))
		failures = slices.Insert(failures, 0, f)
	}
	return failures
}

func (b *lineNets) add(s *compile.Sketch, label string, a Analysis) string {
	m := netModel(&s.Net)
	m.ID = FreshName(m.ID, b.ModelIDs())
	m.Label = label
	a.ID = FreshName(a.ID, b.AnalysisIDs())
	a.Model = m.ID
	b.Models = append(b.Models, m)
	b.Analyses = append(b.Analyses, a)
	b.SetLayout(m.ID, s.Layout)
	return m.ID
}

// free returns a name for a place that expressions use.
func (b *lineNets) free(name string) string { return FreshName(name, b.ParameterNames()) }

func (b *lineNets) addMessages(losses int, period movingblock.Period, failures []Value) string {
	l := b.line
	s := &compile.Sketch{Net: compile.Net{ID: "messages"}}
	cellTime := l.CellTime
	hyperPeriod := Value(fmt.Sprintf("%d * %s", period.Messages, l.MessagePeriod))
	if period.Rounded {
		cellTime = Value(fmt.Sprintf("%s / %d", hyperPeriod, period.Cells))
	}
	id := map[string]string{}
	for _, name := range strings.Fields("Offset Jitter Headway Leading Following Up Rbc Down Check Early Failure") {
		id[name] = b.free(name)
	}
	named := func(text string) string { return expr.Rename(text, id) }
	var watches, shifts []string
	for i := range losses {
		watches = append(watches, b.free(fmt.Sprint("Lost", i)))
		s.AddPlace(watches[i], 400+float64(i%8)*70, 470+float64(i/8)*80, "")
		if i > 0 {
			shifts = append(shifts, watches[i]+" = "+watches[i-1])
		}
	}
	failure := string(failures[losses])
	for m := losses - 1; m >= 0; m-- {
		failure = fmt.Sprintf("%s == %d ? %s : %s", strings.Join(watches, " + "), m, failures[m], failure)
	}
	for _, p := range []struct {
		name   string
		x, y   float64
		tokens Value
	}{
		{"Offset", 0, 0, "1"},
		{"Jitter", 250, 0, ""},
		{"Leading", 500, 0, ""},
		{"Headway", 500, 100, ""},
		{"Following", 750, 100, ""},
		{"Up", 130, 230, "1"},
		{"Rbc", 380, 230, ""},
		{"Down", 630, 230, ""},
		{"Check", 880, 360, ""},
		{"Failure", 1130, 230, ""},
		{"Early", 300, 470, Number(float64(losses - 1))},
	} {
		s.AddPlace(id[p.name], p.x, p.y, p.tokens)
	}
	lose := Value(watches[0] + " = 1")
	s.AddTransition(Transition{ID: "firstBorder", Delay: compile.Fixed(l.Offset)}, 130, 0, named("Offset > Jitter"))
	s.AddTransition(Transition{
		ID:    "cellBorder",
		Delay: compile.Fixed(cellTime),
		Guard: Value(named("Offset == 0")),
	}, 130, 100, named("> Jitter"))
	s.AddTransition(Transition{
		ID:    "arrive",
		Delay: Call("uniform", "0", string(l.Jitter)),
	}, 380, 0, named("Jitter > Leading Headway"))
	s.AddTransition(Transition{ID: "leadingBack", Delay: compile.Fixed(l.Reconnect)}, 630, 0, named("Leading >"))
	s.AddTransition(Transition{ID: "follow", Delay: compile.Fixed(l.Headway)}, 630, 100, named("Headway > Following"))
	s.AddTransition(Transition{ID: "followingBack", Delay: compile.Fixed(l.Reconnect)}, 880, 100, named("Following >"))
	s.AddTransition(Transition{
		ID:       "send",
		Delay:    compile.Fixed(l.MessagePeriod),
		Update:   Value(strings.Join(append(shifts, watches[0]+" = 0", named("Early = max(Early - 1, 0)")), "; ")),
		Priority: "-1",
	}, 0, 230, named("> Up"))
	s.AddTransition(Transition{ID: "transmitUp", Delay: l.LinkDelay}, 250, 230, named("Up > Rbc"))
	s.AddTransition(Transition{ID: "rbc", Delay: compile.Fixed(l.RBCDelay)}, 500, 230, named("Rbc > Down"))
	s.AddTransition(Transition{ID: "transmitDown", Delay: l.LinkDelay}, 750, 230, named("Down > Check"))
	s.AddTransition(Transition{
		ID:       "handoverUp",
		Delay:    "immediate",
		Guard:    Value(named("Leading > 0")),
		Update:   lose,
		Priority: "1",
	}, 250, 360, named("Up > Check"))
	s.AddTransition(Transition{
		ID:       "handoverDown",
		Delay:    "immediate",
		Guard:    Value(named("Following > 0")),
		Update:   lose,
		Priority: "1",
	}, 690, 310, named("Down > Check"))
	s.AddTransition(Transition{
		ID:     "fail",
		Delay:  "immediate",
		Guard:  Value(named("Early == 0")),
		Weight: Value(failure),
	}, 1000, 230, named("Check > Failure"))
	s.AddTransition(Transition{
		ID:     "pass",
		Delay:  "immediate",
		Weight: Value(id["Early"] + " > 0 ? 1 : 1 - (" + failure + ")"),
	}, 1000, 360, named("Check >"))
	s.Comments = []Comment{
		{
			ID: "weights",
			Text: fmt.Sprintf("%s, %s, … mark which of the last %d messages a handover took. "+
				"The weights %s, %s, … follow the parameters of the noise, the connection and the link, "+
				"and not what is drawn in any net.",
				watches[0], b.free("Lost1"), losses, failures[0], failures[1]),
		},
	}
	s.Layout = append(s.Layout, Placement{ID: "weights", At: []float64{80, 480}})
	return b.add(s, fmt.Sprint("Messages, M = ", losses), Analysis{
		ID:       "net-brake",
		Kind:     "first-passage",
		Remarks:  Remarks{Label: "β(M,H) of the net"},
		Stop:     Value(named("Failure > 0")),
		Period:   hyperPeriod,
		Recovery: l.Recovery,
	})
}

func (b *lineNets) addRadio(period float64) {
	l := b.line
	s := &compile.Sketch{Net: compile.Net{ID: "burst"}}
	rate := func(v Value) Value { return Call("exponential", string(v)) }
	id := map[string]string{}
	for _, name := range strings.Fields("Ok Ko Connected LossIndication Offline Establish EstFail") {
		id[name] = b.free(name)
	}
	named := func(text string) string { return expr.Rename(text, id) }
	s.AddPlace(id["Ok"], 0, 50, "1")
	s.AddPlace(id["Ko"], 280, 50, "")
	s.AddTransition(Transition{ID: "startBurst", Delay: rate(l.BurstStart)}, 140, 0, named("Ok > Ko"))
	s.AddTransition(Transition{ID: "endBurst", Delay: rate(l.BurstEnd)}, 140, 100, named("Ko > Ok"))
	b.add(s, "Burst noise", Analysis{
		ID:       "noise",
		Kind:     "transient",
		Remarks:  Remarks{Label: "Noise over time"},
		Measures: Named[Value]{{Name: "down", Value: Value(id["Ko"])}},
		Times:    &Numbers{Span: Span{From: "0", To: Number(period), Points: "101"}},
	})
	s = &compile.Sketch{Net: compile.Net{ID: "connection"}}
	s.AddPlace(id["Connected"], 0, 0, "1")
	s.AddPlace(id["LossIndication"], 250, 0, "")
	s.AddPlace(id["Offline"], 500, 0, "")
	s.AddPlace(id["Establish"], 250, 130, "")
	s.AddPlace(id["EstFail"], 760, 0, "")
	s.AddTransition(Transition{ID: "lose", Delay: rate(l.LossRate)}, 120, 0, named("Connected > LossIndication"))
	s.AddTransition(Transition{ID: "indicate", Delay: compile.Fixed(l.LossDetection)}, 380, 0,
		named("LossIndication > Offline"))
	s.AddTransition(Transition{
		ID:     "succeed",
		Delay:  "immediate",
		Weight: l.ConnectSuccess,
	}, 380, 130, named("Offline > Establish"))
	s.AddTransition(Transition{
		ID:     "miss",
		Delay:  "immediate",
		Weight: "1 - " + l.ConnectSuccess,
	}, 630, 60, named("Offline > EstFail"))
	s.AddTransition(Transition{ID: "connect", Delay: rate(l.ConnectRate)}, 120, 130, named("Establish > Connected"))
	s.AddTransition(Transition{
		ID:    "giveUp",
		Delay: compile.Fixed(l.ConnectTimeout),
	}, 630, -60, named("EstFail > Offline"))
	b.add(s, "Connection loss", Analysis{
		ID:       "outages",
		Kind:     "steady-state",
		Remarks:  Remarks{Label: "Connection, steady state"},
		Measures: Named[Value]{{Name: "down", Value: Value(named("Connected == 0"))}},
	})
}
