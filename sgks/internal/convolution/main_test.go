package convolution

import (
	"testing"

	"example.com/sgksnb/sgks/internal/property"
)

func TestMain(m *testing.M) {
	property.Seed()
	m.Run()
}
