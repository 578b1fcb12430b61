package ss

import (
	"cmp"
	"slices"

	"ppcdump/capture"
	ie "ppcdump/ieformat"
)

// A Registry holds every service, and picks the one that a PDU belongs to.
type Registry struct {
	// Services starts with the 64 SS types in order. Manufacturers' own services follow.
	Services  []*Service
	truncated *ie.Table // for a PDU that ends inside its SS type
}

// NewRegistry returns a registry in which every service has the generic PDUs alone.
func NewRegistry() *Registry {
	r := &Registry{truncated: ie.NewTable(capture.LayerSS, space.PDU("", ie.Either, "8", Type))}
	for t := range uint32(64) {
		s := &Service{Name: Proprietary, Type: t, Manufacturer: -1, ssType: Type}
		if t < FirstProprietary {
			s.Name, s.TypeField, s.generic = cmp.Or(standardServices[t].name, Reserved), NewTypeField(5, "8"), true
		}
		r.Services = append(r.Services, s)
	}
	return r
}

// Lookup returns a manufacturer's own service, or else that of the SS type.
func (r *Registry) Lookup(ssType uint32, manufacturer int) *Service {
	for _, s := range r.Services[64:] {
		if s.Type == ssType && s.Manufacturer == manufacturer {
			return s
		}
	}
	return r.Services[ssType]
}

// AddManufacturer adds a manufacturer's own service.
func (r *Registry) AddManufacturer(ssType uint32, manufacturer int) *Service {
	s := &Service{Name: Proprietary, Type: ssType, Manufacturer: manufacturer, ssType: Type}
	r.Services = append(r.Services, s)
	return s
}

// Protocol returns the SS layer.
func (r *Registry) Protocol() *ie.Protocol {
	return &ie.Protocol{Layer: capture.LayerSS, Many: true, Pick: r.pick, Find: r.find}
}

func (r *Registry) pick(d *ie.Decoder) *ie.PDU {
	if d.Left() < Type.Bits {
		return r.truncated.Fallback()
	}
	maker := -1
	if d.Left() >= Type.Bits+manufacturer.Bits {
		maker = int(d.Peek(Type.Bits, manufacturer.Bits))
	}
	return r.Lookup(d.Peek(0, Type.Bits), maker).Table().Pick(d, true)
}

func (r *Registry) find(e *ie.Encoder, object *ie.Datum) (*ie.PDU, error) {
	return r.Find(object, e.Dir)
}

// Direction returns the one way that the PDU which a JSON object names can travel, or Either.
func (r *Registry) Direction(object *ie.Datum) ie.Direction {
	p, err := r.Find(object, ie.Either)
	if err != nil {
		return ie.Either
	}
	if name, _ := object.TextAt("pdu"); name != p.Name && p.Name == "" {
		p = p.Sequels().Lookup(name, ie.Either)
	}
	return p.Dir
}

// Find returns the PDU that a JSON object names. For a PDU from DeclareInnerForms it returns the PDU that holds its raw body.
func (r *Registry) Find(object *ie.Datum, dir ie.Direction) (*ie.PDU, error) {
	name, err := object.TextAt("service")
	if err != nil {
		return nil, err
	}
	stated := object.Get(Type.Key)
	if name == "" && stated == nil {
		if object.Get("rest_at") != nil {
			return r.truncated.Fallback(), nil
		}
		return nil, object.Errorf("missing element %q", "service")
	}
	candidates := r.Services
	if stated != nil {
		t, err := stated.Uint(Type.Bits)
		if err != nil {
			return nil, err
		}
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(s *Service) bool { return s.Type != t })
		// A record made without a definition file still encodes once the file has named its type.
		if name == "" || ie.SameName(name, Reserved) {
			name = candidates[0].Name
		}
	}
	var names []string
	for _, s := range candidates {
		names = append(names, s.Name)
		if !ie.SameName(s.Name, name) && !ie.SameName("SS-"+s.Name, name) {
			continue
		}
		if stated == nil && (s.Name == Reserved || s.Name == Proprietary) {
			return nil, object.Errorf("missing element %q", Type.Key)
		}
		var pdu *ie.PDU
		if pdu, err = s.Table().Find(object, dir); err == nil {
			return pdu, nil
		}
	}
	switch {
	case err != nil:
		return nil, err
	case stated != nil:
		return nil, stated.Errorf("SS type %s is service %s, not %.40q; is a --defs file missing?", stated.Text, names[0], name)
	}
	return nil, object.Get("service").Errorf("unknown service %.40q%s", name, ie.Suggest(name, names))
}
