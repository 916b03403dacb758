// An ALSA sequencer with no devices, for Qtractor, which does not start without a sequencer.
//
// Containers and CI machines have no /dev/snd/seq, so the tests preload this library. Qtractor uses
// the sequencer only for MIDI ports. It passes MIDI from one plugin to the next by itself.

#include <errno.h>

int snd_seq_open(void **sequencer) {
    static char handle;
    *sequencer = &handle;
    return 0;
}

int snd_seq_create_simple_port(void) {
    static int ports;
    return ports++;
}

#define RETURNS(result, name) \
    int snd_seq_##name(void) { return result; }

RETURNS(128, client_id)

RETURNS(0, alloc_queue)
RETURNS(0, close)
RETURNS(0, control_queue)
RETURNS(0, delete_simple_port)
RETURNS(0, drain_output)
RETURNS(0, drop_input)
RETURNS(0, drop_output)
RETURNS(0, event_input_pending)
RETURNS(0, event_output)
RETURNS(0, event_output_direct)
RETURNS(0, free_queue)
RETURNS(0, get_port_info)
RETURNS(0, get_queue_status)
RETURNS(0, get_queue_tempo)
RETURNS(0, poll_descriptors)
RETURNS(0, poll_descriptors_count)
RETURNS(0, remove_events)
RETURNS(0, set_client_name)
RETURNS(0, set_port_info)
RETURNS(0, set_queue_tempo)
RETURNS(0, set_queue_timer)
RETURNS(0, subscribe_port)
RETURNS(0, unsubscribe_port)

RETURNS(-ENOENT, event_input)
RETURNS(-ENOENT, get_any_client_info)
RETURNS(-ENOENT, get_any_port_info)
RETURNS(-ENOENT, query_next_client)
RETURNS(-ENOENT, query_next_port)
RETURNS(-ENOENT, query_port_subscribers)
