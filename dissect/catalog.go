// Package dissect connects the protocol layers: it turns blocks into records, chooses how to read a typed PDU, and encodes
// records again.
package dissect

import (
	"io"
	"strings"

	"ppcdump/capture"
	"ppcdump/dissect/internal/cmce"
	"ppcdump/dissect/internal/crt"
	"ppcdump/dissect/internal/defs"
	"ppcdump/dissect/internal/dgna"
	"ppcdump/dissect/internal/llc"
	"ppcdump/dissect/internal/mac"
	"ppcdump/dissect/internal/mle"
	"ppcdump/dissect/internal/mm"
	"ppcdump/dissect/internal/pc"
	"ppcdump/dissect/internal/ppc"
	"ppcdump/dissect/internal/sds"
	"ppcdump/dissect/internal/ss"
	ie "ppcdump/ieformat"
)

// Layers lists the layers from the outermost inwards.
func Layers() []string {
	return []string{capture.LayerMAC, capture.LayerLLC, capture.LayerMLE, capture.LayerCMCE, capture.LayerSS}
}

// StartLayers lists every layer at which a typed PDU or a record can start: the Layers, and then mm and sds, which are chosen
// only on request.
func StartLayers() []string { return append(Layers(), mm.Layer, sds.Layer) }

// A Catalog holds every PDU that is known: those built in, and those of users' definition files.
// It is not safe for use by several goroutines at once.
type Catalog struct {
	services         *ss.Registry
	cmceDown, cmceUp *ie.Table
	mle, llc         *ie.Table
	mac              *mac.Tables
	protocols        map[string]*ie.Protocol // all but the MAC, which has one for each channel
	names            map[string]*Name
	hasInnerNames    bool
}

// NewCatalog returns the built-in PDUs.
func NewCatalog() *Catalog {
	c := &Catalog{services: ss.NewRegistry(), protocols: map[string]*ie.Protocol{}}
	ppc.Declare(c.services.Services[ppc.Type])
	pc.DeclarePublished(c.services.Services[pc.PublishedType])
	pc.DeclareDraft(c.services.Services[pc.DraftType])
	crt.Declare(c.services.Services[crt.Type])
	dgna.Declare(c.services.Services[dgna.Type])

	add := func(p *ie.Protocol) *ie.Protocol { c.protocols[p.Layer] = p; return p }
	c.cmceDown, c.cmceUp = cmce.NewTables(add(c.services.Protocol()))
	c.mle = mle.NewTable(add(cmce.Protocol(c.cmceDown, c.cmceUp)))
	c.llc = llc.NewTable(add(mle.Protocol(c.mle)))
	c.mac = mac.NewTables(add(llc.Protocol(c.llc)))
	add(mm.Protocol)
	add(sds.InData)
	return c
}

// Load adds the PDUs of a definition file. It must come before any other use of the catalog.
func (c *Catalog) Load(name string, in io.Reader) error {
	return defs.Load(name, in, c.services, append(Layers(), reservedServiceNames()...))
}

func (c *Catalog) protocol(layer string, o *capture.Origin) *ie.Protocol {
	if layer == capture.LayerMAC {
		return c.mac.Protocol(o.Dir, o.Channel)
	}
	return c.protocols[layer]
}

// A macKind is a direction and a logical channel. Each has its own table of PDUs.
type macKind struct {
	dir     ie.Direction
	channel capture.Channel
}

var macKinds = []macKind{
	{ie.Down, capture.SCHF}, {ie.Up, capture.SCHF}, {ie.Up, capture.SCHHU}, {ie.Down, capture.SCHHD}, {ie.Up, capture.STCH},
	{ie.Down, capture.BSCH}, {ie.Down, capture.AACH}, {ie.Down, capture.STCH}, {ie.Down, capture.BNCH},
}

// tables lists every table, from the supplementary services outwards.
func (c *Catalog) tables() []*ie.Table {
	var all []*ie.Table
	for _, s := range c.services.Services {
		all = append(all, s.Table())
	}
	all = append(all, c.cmceDown, c.cmceUp, c.mle, c.llc)
	for _, k := range macKinds {
		all = append(all, c.mac.Table(k.dir, k.channel))
	}
	return all
}

// PDUs lists every PDU that has a name. One that several tables share is listed once. Where an outer PDU has the name of one
// of its sequels, as AL-DATA does, only the sequel is listed.
func (c *Catalog) PDUs() []*ie.PDU { return pdusOf(append(c.tables(), c.innerTables()...)) }

func pdusOf(tables []*ie.Table) []*ie.PDU {
	type identity struct {
		layer, name string
		dir         ie.Direction
	}
	var all []*ie.PDU
	indexOf := map[identity]int{}
	for _, t := range tables {
		for _, p := range t.PDUs {
			id := identity{p.Layer, p.Name, p.Dir}
			switch at, listed := indexOf[id]; {
			case p.Layer == capture.LayerSS:
				all = append(all, p)
			case !listed:
				indexOf[id], all = len(all), append(all, p)
			case p.Layer == capture.LayerLLC:
				all[at] = p
			}
		}
	}
	return all
}

// Generic reports whether p is one of the PDUs that every supplementary service has.
func Generic(p *ie.PDU) bool { return p.Service != "" && p.Space.Name == capture.LayerSS }

// FindPDUs returns the PDUs that a user may mean: by full name ("PPC DEFINE") or else by short name ("DEFINE").
func (c *Catalog) FindPDUs(name string) []*ie.PDU {
	if len(name) > 3 && strings.EqualFold(name[:3], "SS-") {
		name = name[3:]
	}
	// Build the inner tables only if needed. They must not hide a PDU of a service that the user has defined.
	if found := findByName(pdusOf(c.tables()), name); found != nil && found[0].Layer != capture.LayerLLC {
		return found
	}
	return findByName(c.PDUs(), name)
}

func findByName(pdus []*ie.PDU, name string) []*ie.PDU {
	var full, short []*ie.PDU
	for _, p := range pdus {
		switch {
		case ie.SameName(p.Head.Title, name):
			full = append(full, p)
		case ie.SameName(p.Name, name) && (!Generic(p) || p.Service == "PPC"):
			short = append(short, p)
		}
	}
	if full == nil {
		return short
	}
	return full
}

// buildLazyTables builds the tables that are otherwise built on first use, so that several goroutines can then use the catalog at once.
func (c *Catalog) buildLazyTables() {
	for channel := range capture.AACH + 1 {
		c.mac.Protocol(ie.Down, channel)
		c.mac.Protocol(ie.Up, channel)
	}
}
