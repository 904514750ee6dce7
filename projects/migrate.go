package projects

import "fmt"

// A migration rewrites a file of one version as one of the next.
type migration func(data []byte) ([]byte, error)

// migrations holds that from version i+1 at i. A change to the format that old files
// do not meet raises formatVersion, adds one here, and adds a file to testdata.
var migrations = [formatVersion - 1]migration{}

// migrate brings a file of the given version up to the last that the steps lead to.
func migrate(data []byte, version int, steps []migration) (_ []byte, err error) {
	for i := version - 1; i < len(steps); i++ {
		data, err = steps[i](data)
		if err != nil {
			return nil, fmt.Errorf("it cannot be brought from format version %d to %d: %w; "+
				"open it with the Ramify that saved it", i+1, i+2, err)
		}
	}
	return data, nil
}
