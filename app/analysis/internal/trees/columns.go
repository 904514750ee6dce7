package trees

import (
	"ramify/app/internal/study"
	"ramify/widgets/table"
)

// These columns are shared by the tables of several analyses. The terms are those of IEC 61025 and IEC 60050-192.
var (
	nodeColumn        = study.Headed("id", "Event")
	eventColumn       = study.Headed("event", "Basic event")
	probabilityColumn = study.Headed("probability", "Probability")
	frequencyColumn   = study.Headed("frequency", "Frequency"+study.PerTime)
	sequenceColumn    = study.Headed("sequence", "Sequence")

	unavailabilityColumn = study.Column{
		Key: "probability", Heading: "Unavailability Q",
		Meaning: "The unavailability Q is the probability of being in the failed state at a given time.",
	}
	failureFrequencyColumn = study.Column{
		Key: "frequency", Heading: "Failure frequency w" + study.PerTime,
		Meaning: "The failure frequency w is the expected number of failures in a unit of time.",
	}
	hazardRateColumn = study.Column{
		Key: "hazardRate", Heading: "Hazard rate" + study.PerTime,
		Meaning: "The hazard rate is w / (1 − Q): the failure frequency, given that the event is not present.",
	}
	cutSetColumn = study.Column{
		Key: "events", Heading: "Minimal cut set",
		Meaning: "A minimal cut set is a set of basic events that together cause the event, and has none to spare. " +
			"Names in square brackets are a common-cause failure (CCF) of just those events.",
	}
	orderColumn = study.Column{Key: "order", Heading: "Order", Meaning: "The order is the number of members of a set."}

	boundColumns = []study.Column{
		study.Headed("lower", "Proven lower bound"), study.Headed("upper", "Proven upper bound"),
	}
)

// shareColumn holds the part that each row has in a whole.
func shareColumn(ofWhat, meaning string) study.Column {
	return study.Column{Key: "share", Heading: "Share of " + ofWhat, Meaning: meaning}
}

// addOrders tabulates how many minimal cut sets have each order, and returns their number.
func addOrders(r *study.Draft, counts []float64) (total float64) {
	t := r.AddTable("orders", "Cut sets by order", orderColumn, study.Headed("count", "Minimal cut sets"))
	for order, n := range counts {
		total += n
		if n > 0 {
			t.Add(table.Numbers(float64(order), n)...)
		}
	}
	return total
}
