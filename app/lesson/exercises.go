package lesson

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"ramify/app/report"
	"ramify/internal/figure"
	"ramify/solvers/fuzzy"
)

// Exercise is a question with one number for its answer. Its own text has every figure that it needs.
type Exercise struct {
	Question string
	answer   float64
	working  string
}

// An answer is right if it lies within this share of the true one, so three digits are enough.
const answerTolerance = 0.01

// Check says whether an answer is right. It may have a decimal comma, and end in %.
func (e Exercise) Check(answer string) (isRight bool, remark string) {
	text := strings.ReplaceAll(strings.TrimRight(strings.TrimSpace(answer), " %"), ",", ".")
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil:
		return false, "Write one number, such as 0.75 or 2.5e-5."
	case math.Abs(x-e.answer) <= answerTolerance*math.Abs(e.answer):
		return true, "That is right. " + e.working
	}
	return false, "That is not yet right. Give three digits."
}

// Exercises are set on the lesson's own figures.
func (l Lesson) Exercises(ctx context.Context) ([]Exercise, error) { return l.topic.exercises(l, ctx) }

func (l Lesson) fuzzyExercises(ctx context.Context) ([]Exercise, error) {
	name := l.rates[l.rate]
	var n fuzzy.Number
	for i, x := range l.number(name) {
		n[i] = figure.Round(x, 3)
	}
	given := fmt.Sprintf("%s has the support %s and the core %s.", name,
		between(fuzzy.Cut{Low: n[0], High: n[3]}), between(fuzzy.Cut{Low: n[1], High: n[2]}))
	all := []Exercise{
		{given + " What is the low end of its α-cut at α = 0.25?", n.Cut(0.25).Low, cutByHand(n, 0.25)},
		{"What is the high end of its α-cut at α = 0.8?", n.Cut(0.8).High, cutByHand(n, 0.8)},
	}
	// The area of a trapezoid of height 1 is the mean of its support's width and its core's.
	within := (n[1] - n[0]) / 2
	whole := (n[3] - n[0] + n[2] - n[1]) / 2
	if whole > 0 {
		all = append(all, Exercise{
			fmt.Sprintf("If %s had to be at most %s, what would the satisfaction percentage be, in %%?", name,
				figure.Short(n[1])),
			100 * within / whole,
			fmt.Sprintf("The area within the limit is %s, and the whole is %s, which makes %s.", figure.Short(within),
				figure.Short(whole), figure.Percent(within/whole)),
		})
	}
	r, err := l.probability(ctx, l.project, l.requirement.Top, 0, 2)
	if err != nil {
		return nil, err
	}
	rest := cutsOf(r, "probability", 0)[0]
	limit := figure.Round(l.limitValue(), 3)
	if worst := figure.Round(rest.High, 3); worst < limit {
		all = append(all, Exercise{
			fmt.Sprintf("Without %s, %s has the support %s, and its limit is %s. If the unavailability of %[1]s "+
				"simply adds to that, how great may it be with SP = 100%%?", l.spec().Unknown, l.requirement.Top,
				between(rest), figure.Short(limit)),
			limit - worst,
			fmt.Sprintf("All of the support must keep the limit, which leaves %s − %s = %s.", figure.Short(limit),
				figure.Short(worst), figure.Short(limit-worst)),
		})
	}
	return all, nil
}

// AnswerSheet returns the exercises with their working, for the teacher.
func (l Lesson) AnswerSheet(ctx context.Context) (*report.Document, error) {
	d := &report.Document{Title: l.topic.title + ": answers", Footer: "For the teacher"}
	d.Say(report.Title, d.Title)
	exercises, err := l.Exercises(ctx)
	for i, e := range exercises {
		d.Say(report.Body, fmt.Sprintf("%d. %s", i+1, e.Question))
		d.Say(report.Caption, "Answer: "+figure.Digits(e.answer, 3))
		d.Say(report.Small, e.working)
	}
	return d, err
}

func (l Lesson) addExercises(ctx context.Context, d *report.Document) error {
	exercises, err := l.Exercises(ctx)
	d.Say(report.Chapter, "Exercises")
	for i, e := range exercises {
		d.Say(report.Body, fmt.Sprintf("%d. %s", i+1, e.Question))
	}
	return err
}
