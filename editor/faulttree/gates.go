package faulttree

import (
	"strings"

	"ramify/widgets"
	"ramify/widgets/chart"
)

// gateHelp says what each gate does, with a timing diagram as "name|pattern" rows for those that remember.
var gateHelp = map[string][]string{
	"and":  {"Occurs when all its inputs have."},
	"or":   {"Occurs when any input has."},
	"not":  {"Occurs when its input has not."},
	"xor":  {"Occurs when just one of its two inputs has."},
	"nand": {"Occurs unless all its inputs have."},
	"nor":  {"Occurs when no input has."},
	"pand": {
		"Occurs when all its inputs have, in their order. Ties pass.",
		"1| ######     ####",
		"2|   ####   ######",
		"gate|   ####         ",
	},
	"por": {
		"Occurs when its first input has, and no other before it. Ties pass.",
		"1| ######     ####",
		"2|    ###   ######",
		"gate| ######         ",
	},
	"spare": {
		"Uses the first input that works and is not another gate's, and occurs when there is none. " +
			"The others are dormant until used.",
		"1|-----###########",
		"2|     ------#####",
		"gate|           #####",
	},
	"fdep": {
		"Its first input is a trigger, which fails the others just after it, in their order. " +
			"It has no value of its own.",
		"trigger|     ###########",
		"2|     ###########",
		"3|  ##############",
	},
	"seq": {
		"Its inputs can fail only in their order. It has no value of its own.",
		"1|     ###########",
		"2|     ------#####",
	},
	"mutex": {
		"Once one of its inputs has failed, no other can. It has no value of its own.",
		"1|------##########",
		"2|------          ",
	},
	"dur": {"Occurs once its input has lasted for the duration.", "input| ##   ########  ", "gate| --   ----####  "},
	"cand": {
		"Occurs once all its inputs together have lasted for the duration.",
		"1| #############  ",
		"2|  ##  ##########",
		"gate|  --  ----####  ",
	},
	"con": {
		"Occurs when its input has been true at so many samples in a row.",
		"input| # ## #####  ###",
		"gate| - -- --###  --#",
	},
	"hold": {
		"Occurs with its input, and lasts for the duration after it.",
		"input|  ###      #    ",
		"gate|  ######   #### ",
	},
}

func explainGate(kind string) (rows []widgets.Row) {
	help := gateHelp[kind]
	if help == nil {
		return nil
	}
	rows = []widgets.Row{widgets.Explain(help[0])}
	if len(help) == 1 {
		return rows
	}
	timing := &chart.Chart{Title: "Over time"}
	for _, row := range help[1:] {
		name, pattern, _ := strings.Cut(row, "|")
		timing.Traces = append(timing.Traces, chart.Trace{Name: name, Pattern: pattern})
	}
	return append(rows, widgets.Row{Inputs: []widgets.Input{{Kind: widgets.Preview, Value: kind, Chart: timing}}})
}
