package alias_test

import (
	"testing"

	"ppcdump/dissect/internal/alias"
	"ppcdump/dissect/internal/ss"
)

// renumber runs both passes over the SSIs, and returns their final numbers.
func renumber(tables *alias.Tables, ssis ...uint64) []uint64 {
	var numbers []uint64
	for _, ssi := range ssis {
		numbers = append(numbers, tables.Provisional(alias.SSI, ssi))
	}
	tables.Finalize()
	for i, provisional := range numbers {
		numbers[i] = tables.Final(alias.SSI, provisional)
	}
	return numbers
}

func TestNewNumbersAreConsecutiveInTheOldOrder(t *testing.T) {
	n := renumber(new(alias.Tables), 9000, 7, 9000, 500)
	if n[3] != n[1]+1 || n[0] != n[1]+2 || n[2] != n[0] {
		t.Errorf("9000, 7, 9000 and 500 became %v", n)
	}
}

func TestZeroAndTheBroadcastAddressKeepTheirValues(t *testing.T) {
	if n := renumber(new(alias.Tables), 0, 1<<24-1, 5); n[0] != 0 || n[1] != 1<<24-1 || n[2] == 5 {
		t.Errorf("0, 16777215 and 5 became %v", n)
	}
}

func TestNoNewNumberIsAnOldOne(t *testing.T) {
	usual := renumber(new(alias.Tables), 1)[0]
	for _, n := range renumber(new(alias.Tables), 1, usual) {
		if n == 1 || n == usual {
			t.Errorf("the new number %d is in the input", n)
		}
	}
}

func TestANarrowRangeKeepsItsSizeAndAWideOneStaysWide(t *testing.T) {
	var tables alias.Tables
	tables.AddRange(100, 110)
	tables.AddRange(5000, 9000)
	n := renumber(&tables, 100, 104, 110, 5000, 9000)
	if n[1]-n[0] != 4 || n[2]-n[0] != 10 {
		t.Errorf("100, 104 and 110 became %v", n[:3])
	}
	if n[4]-n[3] < ss.NarrowRange {
		t.Errorf("the wide range became %d to %d", n[3], n[4])
	}
}
