package stage

import (
	"context"
	"fmt"

	"ramify/app/internal/dialogs"
	"ramify/app/lesson"
	"ramify/widgets"
)

// setExercises asks the lesson's questions, and checks each answer as it is typed.
func (s *Stage) setExercises() {
	l := s.now
	s.w.Dialogs.Background("Setting the exercises", func(ctx context.Context) (func(), error) {
		exercises, err := l.Exercises(ctx)
		answers := make([]string, len(exercises))
		return func() {
			s.w.Dialogs.Form("Exercises", func() []widgets.Row { return exerciseRows(exercises, answers) },
				dialogs.Choice{Text: "Answer sheet…", Act: func() { s.write("answers", l.AnswerSheet) }},
				dialogs.Choice{Text: "Close", Act: func() { widgets.Focus(s) }})
		}, err
	})
}

func exerciseRows(exercises []lesson.Exercise, answers []string) (rows []widgets.Row) {
	for i, e := range exercises {
		keep := func(text string) error {
			answers[i] = text
			return nil
		}
		remark := " "
		if answers[i] != "" {
			_, remark = e.Check(answers[i])
		}
		rows = append(rows, widgets.Explain(fmt.Sprintf("%d. %s", i+1, e.Question)),
			widgets.Line(fmt.Sprint("Answer ", i+1), widgets.Input{Value: answers[i], Type: keep, Finish: keep}),
			widgets.Explain(remark))
	}
	return rows
}
