package pdus

import "fmt"

func SS(service, name, format string, args ...any) PDU {
	return PDU(fmt.Sprintf("{'ss':[{'service':'%s','pdu':'%s',%s}]}", service, name, fmt.Sprintf(format, args...)))
}

const (
	AllServices, Speech, Data = 0, 1, 2

	First, Second, Pair = "'identities':[{'ssi':1}]", "'identities':[{'ssi':2}]", "'identities':[{'ssi':1},{'ssi':2}]"
	Foreign             = "'identities':[{'ssi':1," + Network + "}]"
	Thousands           = "'range_type':15,'identities':[{'ssi':1},{'ssi':9000}]"
	Others              = "'range_type':15,'identities':[{'ssi':2},{'ssi':9000}]"
	Subscriber          = "'subscribers':[{'ssi':1," + Network + "}]"
	Flags               = "'delivery':0,'acknowledgement':0"
)

func Define(whom string, service, priority int) PDU {
	return SS("PPC", "DEFINE", "%s,'activation':0,'definitions':[{'basic_service':%d,'priority':%d}],%s", whom, service, priority, Flags)
}

func Defined(whom string, result int) PDU {
	return SS("PPC", "DEFINE ACK", "%s,'activation':0,'result':%d", whom, result)
}

func Assign(service, priority int) PDU {
	return SS("PPC", "ASSIGN", "'activation':0,'assignments':[{'basic_service':%d,'priority':%d}],'acknowledgement':0", service, priority)
}

func Assigned(priority, result int) PDU {
	return SS("PPC", "ASSIGN ACK", "'activation':0,'assignments':[{'basic_service':1,'priority':%d}],'result':%d", priority, result)
}

func DefinePC(services string, priority int) PDU {
	return SS("PC", "DEFINE", "%s,'activation':0,'definitions':[{'basic_services':[%s],'high_priority':%d,'low_priority':1}],%s", Subscriber, services, priority, Flags)
}

func DefinedPC(services string, result int) PDU {
	return SS("PC", "DEFINE-ACK", "%s,'result':%d,'definitions':[{'basic_services':[%s]}]", Subscriber, result, services)
}
