package sheet

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"ramify/internal/figure"
	"ramify/solvers/expr"
)

// marks counts the numbers of a table that show which sign it has for decimals.
type marks struct{ commas, points int }

var (
	// plainNumber has the digits with their separators, and an exponent.
	plainNumber = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^([-−–+]?[\d.,]*\d[.,]?)([eE][-−–+]?\d+|[×*·x]10\^[-−–+]?\d+)?$`)
	})
	// dateLike matches 2024-03-01, 1/3/24, 01.03.2024, 03/2024, 1-Mar and Mar-24, and a range such as 3-5.
	dateLike = sync.OnceValue(func() *regexp.Regexp {
		const month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`
		return regexp.MustCompile(`(?i)^(\d{1,4}(/\d{1,2}/|-\d{1,2}-|\.\d{1,2}\.)\d{1,4}([ T]\d.*)?|0\d/\d+|\d+/0\d|` +
			`\d[\d.,]*(e-?\d+)?[-–]\d[\d.,]*(e-?\d+)?|\d{1,2}[-/]` + month + `([-/]\d+)?|` + month + `[-/]\d+)$`)
	})
	clockLike = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d+:\d\d(:\d\d)?$`) })
	// grouped could be thousands.
	grouped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[-−–+]?[1-9]\d{0,2}([.,]\d{3})+$`) })
	spaced  = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^\d{1,3}([ '’\x{a0}\x{202f}]\d{3})+([.,]\d+)?$`)
	})
)

func split(text string) (digits, power string) {
	if spaced().MatchString(text) {
		text = strings.Map(func(r rune) rune {
			if strings.ContainsRune("0123456789.,", r) {
				return r
			}
			return -1
		}, text)
	}
	match := append(
		plainNumber().FindStringSubmatch(
			strings.NewReplacer(" E", "E", " e", "e", " × ", "×", " x ", "x").Replace(text)), "", "", "")
	return match[1], match[2]
}

func (m *marks) see(text string) {
	digits, power := split(text)
	at := strings.LastIndexAny(digits, ".,")
	if at < 0 || power == "" && grouped().MatchString(digits) {
		return
	}
	if digits[at] == ',' {
		m.commas++
	} else {
		m.points++
	}
}

// value returns a cell as the project writes it.
func (m marks) value(text string) (string, error) {
	digits, power := split(text)
	at := strings.LastIndexAny(digits, ".,")
	switch mixed := strings.Contains(digits, ".") && strings.Contains(digits, ","); {
	case strings.HasSuffix(text, "%") || strings.HasPrefix(text, "#"):
		return "", fmt.Errorf("%s is no plain number; write one, as in 0.05", text)
	case dateLike().MatchString(text):
		return "", fmt.Errorf("%s looks like a date or a range, and is not worked out as a sum; write a number, "+
			"give a range as low and high, or put spaces round the signs of a formula", text)
	case clockLike().MatchString(text):
		return "", fmt.Errorf("%s could be hours and minutes, or minutes and seconds; "+
			"write a number, with its unit in a column of its own", text)
	case digits == "" && strings.Contains(text, ";"):
		text = strings.NewReplacer(",", ".", ";", ",").Replace(text)
		fallthrough
	case digits == "":
		_, err := expr.Parse(text)
		return text, err
	case at < 0:
	case mixed && grouped().MatchString(digits[:at]):
		digits = strings.NewReplacer(".", "", ",", "").Replace(digits[:at]) + "." + digits[at+1:]
	case power == "" && grouped().MatchString(digits) &&
		(digits[at] == '.' && m.commas > 0 || digits[at] == ',' && (m.commas == 0 || m.points > 0)):
		return "", fmt.Errorf("in %s the %q could mark decimals or thousands; write %s or %s", text, digits[at:at+1],
			digits+"E0", strings.ReplaceAll(digits, digits[at:at+1], ""))
	}
	x, err := strconv.ParseFloat(
		strings.NewReplacer(",", ".", "−", "-", "–", "-", "×10^", "e", "x10^", "e", "*10^", "e", "·10^", "e").Replace(
			digits+power), 64)
	if err != nil || x == 0 && strings.ContainsAny(digits, "123456789") {
		return "", fmt.Errorf("%s is not a number within reach; write it like 1.5e-6", text)
	}
	return figure.Full(x), nil
}
