//go:build unix

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"
)

var loopback = regexp.MustCompile(`127\.0\.0\.1:\d+`)

// live measures check --listen at several rates, and the memory of check --live over a week.
func (b *bench) live() error {
	err := cmp.Or(b.encode("idle.pcap", 15_750, idleCell), b.encode("refusals.pcap", 2000, refusedEmergency), b.encode("hour.pcap", hourRecords, busyHour))
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "check --listen -w, on\tdatagrams a second\tdropped\tCPU\tdatagram to alert\tat worst")
	for _, row := range []struct {
		name, file string
		rate       int
	}{
		{"one idle carrier", "idle.pcap", 250}, {"20 idle carriers' worth", "idle.pcap", 5000}, {"200 idle carriers' worth", "idle.pcap", 50_000}, {"call control alone", "calls.pcap", 5000},
	} {
		f, err := b.feed(row.file, row.rate, time.Duration(*runs)*2*time.Second)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%.0f\t%d\t%.0f %%\t%.2f ms\t%.2f ms\n", row.name, f.rate, f.dropped, 100*f.load,
			median(f.delays).Seconds()*1000, slices.Max(f.delays).Seconds()*1000)
	}
	fmt.Fprintln(table, "\ncheck --live, on a busy cell for\tpackets\ttime\tpeak")
	for _, days := range []int{1, 7} {
		u, err := b.pipeHours(24 * days)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%d h\t%d\t%.1f s\t%.0f MB\n", 24*days, 24*days*hourRecords, u.wall.Seconds(), u.peak)
	}
	return table.Flush()
}

// firstCaller is above every other user of the inputs.
const firstCaller = 500_000

// refusedEmergency gives emergency requests of ever new users, each followed by its refusal.
func refusedEmergency(i int) string {
	if i%2 == 0 {
		return addressed(firstCaller+i/2, `"pdu":"U-SETUP","area_selection":0,`+speech+`,"request_to_transmit":0,"clir_control":0,"call_priority":15,"called_party_ssi":8000`)
	}
	return addressed(firstCaller+i/2, `"pdu":"D-RELEASE","call_identifier":0,"disconnect_cause":5`)
}

const hourRecords = 4 * 3600

// busyHour gives four records a second. Each minute has 20 calls, an alarm and a refused emergency call.
func busyHour(i int) string {
	record := idleCell(0)
	switch minute, step := i/240, i%240; {
	case i%2 == 0:
		record = callControl(i / 2)
	case step == 1:
		record = addressed(firstCaller+minute, `"pdu":"U-STATUS","area_selection":0,"called_party_ssi":8000,"pre_coded_status":0`)
	case step == 3 || step == 5:
		record = refusedEmergency(2*minute + step/4)
	}
	return fmt.Sprintf(`{"time":%q,%s`, time.Unix(1_800_000_000, int64(i)*250e6).UTC().Format(time.RFC3339Nano), record[1:])
}

// datagramsOf returns the first UDP payloads of a capture that ppcdump wrote.
func (b *bench) datagramsOf(name string) (all [][]byte, err error) {
	const headers, most = 14 + 20 + 8, 60_000
	file, err := os.Open(b.path(name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r, err := pcapgo.NewReader(file)
	for err == nil && len(all) < most {
		var data []byte
		if data, _, err = r.ReadPacketData(); err == nil {
			all = append(all, data[headers:])
		}
	}
	if err == io.EOF {
		err = nil
	}
	return all, err
}

// fed is how a run of check --listen kept up.
type fed struct {
	rate, load float64
	dropped    int
	delays     []time.Duration
}

// feed sends a capture's datagrams at a rate, and among them a refused emergency call ten times a second.
func (b *bench) feed(name string, rate int, length time.Duration) (f fed, err error) {
	background, err := b.datagramsOf(name)
	refusals, other := b.datagramsOf("refusals.pcap")
	if err = cmp.Or(err, other); err != nil {
		return f, err
	}
	c := exec.Command(b.ppcdump, "check", "--listen", "0", "-w", b.path("live.pcap"))
	out, err := c.StdoutPipe()
	complaints, other := c.StderrPipe()
	if err = cmp.Or(err, other, c.Start()); err != nil {
		return f, err
	}
	defer c.Process.Kill()
	greeting, _ := bufio.NewReader(complaints).ReadString('\n')
	conn, err := net.Dial("udp", loopback.FindString(greeting))
	if err != nil {
		return f, fmt.Errorf("%w: %s", err, greeting)
	}
	defer conn.Close()
	alerted, read := map[int]time.Time{}, make(chan struct{})
	go func() {
		defer close(read)
		f.dropped = readAlerts(out, alerted)
	}()

	var refused []time.Time
	start, sent := time.Now(), 0
	for ; time.Since(start) < length; time.Sleep(time.Millisecond) {
		for due := int(time.Since(start).Seconds() * float64(rate)); sent < due; sent++ {
			_, _ = conn.Write(background[sent%len(background)]) // a loss shows as a drop
		}
		if n := len(refused); time.Since(start) > time.Duration(n)*100*time.Millisecond && 2*n < len(refusals) {
			_, _ = conn.Write(refusals[2*n])
			refused = append(refused, time.Now())
			_, _ = conn.Write(refusals[2*n+1])
		}
	}
	took := time.Since(start)
	err = c.Process.Signal(os.Interrupt)
	<-read
	_ = c.Wait() // the check fails
	f.rate, f.load = float64(sent)/took.Seconds(), float64(c.ProcessState.UserTime()+c.ProcessState.SystemTime())/float64(took)
	for n, at := range refused {
		if told, ok := alerted[firstCaller+n]; ok {
			f.delays = append(f.delays, told.Sub(at))
		}
	}
	if len(f.delays) == 0 || len(f.delays) < len(refused) && f.dropped == 0 {
		err = fmt.Errorf("%d refusals drew %d alerts", len(refused), len(f.delays))
	}
	return f, err
}

// readAlerts notes when each caller's refusal is told, and returns how many datagrams the verdict says were dropped.
func readAlerts(out io.Reader, alerted map[int]time.Time) (dropped int) {
	var verdict string
	for lines := bufio.NewScanner(out); lines.Scan(); {
		var caller int
		if _, rest, is := strings.Cut(lines.Text(), "alert emergency-failed: The emergency call from "); is {
			_, _ = fmt.Sscan(rest, &caller)
			alerted[caller] = time.Now()
		} else if verdict != "" || strings.HasPrefix(lines.Text(), "Judged ") {
			verdict += lines.Text() + " "
		}
	}
	if found := regexp.MustCompile(`(\d+) datagrams? dropped by the system`).FindStringSubmatch(verdict); found != nil {
		dropped, _ = strconv.Atoi(found[1])
	}
	return dropped
}

// pipeHours sends the busy hour so many times through a pipe, with times that run on.
func (b *bench) pipeHours(hours int) (usage, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return usage{}, err
	}
	written := make(chan error, 1)
	go func() {
		out := bufio.NewWriter(w)
		packets := pcapgo.NewWriter(out)
		err := packets.WriteFileHeader(1<<16, layers.LinkTypeEthernet)
		for hour := 0; hour < hours && err == nil; hour++ {
			_, err = copyPackets(b.path("hour.pcap"), packets, time.Duration(hour)*time.Hour)
		}
		written <- cmp.Or(err, out.Flush(), w.Close())
	}()
	resetPeak()
	u, err := measureWith(r, b.ppcdump, "check", "--live")
	r.Close()
	return u, cmp.Or(err, <-written)
}
