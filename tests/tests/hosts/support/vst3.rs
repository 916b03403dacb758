//! Just enough of a VST3 host to hear the plugin's MIDI, which the Python hosts do not pass on.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;
use std::{env, mem, ptr};

use fermata_tests::built;
use fermata_tests::clap::Sent;
use libloading::Library;
use vst3::Steinberg::Vst::Event_::EventTypes_;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use super::{RATE, TEMPO, Take, saws};

const BLOCK: usize = 512;

static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let path = format!("Contents/{}-linux/Fermata.so", env::consts::ARCH);
    // SAFETY: the library is a build of this project, which does nothing on being loaded.
    unsafe { Library::new(built::vst3().join(path)) }.unwrap()
});

/// Plays Fermata, the VST3, from the start of a song with a state that the CLAP saved.
pub fn record(clap_state: &[u8], frames: usize) -> Take {
    // CLAP's framing is a length in front of the same text.
    let state = ComWrapper::new(Stream(RefCell::new(Cursor::new(clap_state[8..].to_vec()))));
    let mut setup = ProcessSetup {
        processMode: ProcessModes_::kRealtime as i32,
        symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
        maxSamplesPerBlock: BLOCK as i32,
        sampleRate: RATE,
    };
    let mut take = Take::default();
    let input = |channel| (0..frames).map(|frame| saws(channel, frame)).collect();
    take.channels = vec![input(0), input(1)];

    // SAFETY: these are VST3's calls in VST3's order, and all that they point to outlives them.
    unsafe {
        let component = create();
        let processor: ComPtr<IAudioProcessor> = component.cast().unwrap();
        assert_eq!(component.initialize(ptr::null_mut()), kResultOk);
        let state = state.as_com_ref::<IBStream>().unwrap();
        assert_eq!(component.setState(state.as_ptr()), kResultOk);
        assert_eq!(processor.setupProcessing(&mut setup), kResultOk);
        assert_eq!(component.setActive(1), kResultOk);
        processor.setProcessing(1);
        for start in (0..frames).step_by(BLOCK) {
            process(&processor, &mut take, start, BLOCK.min(frames - start));
        }
        processor.setProcessing(0);
        component.setActive(0);
        component.terminate();
    }
    take
}

/// The ID of each plugin in the bundle, in hexadecimal.
pub fn class_ids() -> Vec<String> {
    let factory = factory();
    // SAFETY: the factory is alive, and the call takes nothing.
    let count = unsafe { factory.countClasses() };
    let hex = |index| class(&factory, index).cid.map(|byte| format!("{byte:02x}")).concat();
    (0..count).map(hex).collect()
}

fn factory() -> ComPtr<IPluginFactory> {
    type Entry = unsafe extern "system" fn() -> *mut IPluginFactory;
    // SAFETY: VST3 fixes the entry's type.
    unsafe { ComPtr::from_raw(LIBRARY.get::<Entry>(b"GetPluginFactory").unwrap()()).unwrap() }
}

fn class(factory: &ComPtr<IPluginFactory>, index: i32) -> PClassInfo {
    // SAFETY: the description is plain data, which the factory fills in.
    unsafe {
        let mut class = mem::zeroed();
        assert_eq!(factory.getClassInfo(index, &mut class), kResultOk);
        class
    }
}

fn create() -> ComPtr<IComponent> {
    let factory = factory();
    let class = class(&factory, 0);
    // SAFETY: both IDs outlive the call, which returns the interface that was asked for.
    unsafe {
        let mut component = ptr::null_mut();
        let interface = IComponent::IID.as_ptr().cast();
        factory.createInstance(class.cid.as_ptr(), interface, &mut component);
        ComPtr::from_raw(component.cast()).unwrap()
    }
}

/// Processes a stretch of the take in place.
fn process(processor: &ComPtr<IAudioProcessor>, take: &mut Take, start: usize, frames: usize) {
    let sent = ComWrapper::new(Events::default());
    let channels = take.channels.iter_mut();
    let mut channels: Vec<_> = channels.map(|all| all[start..].as_mut_ptr()).collect();
    // SAFETY: all zeros is a valid, empty value of each of these C structures, and the pointers
    // put in them are to memory that outlives the call.
    unsafe {
        let mut bus: AudioBusBuffers = mem::zeroed();
        bus.numChannels = 2;
        bus.__field0.channelBuffers32 = channels.as_mut_ptr();
        let bus = &raw mut bus;
        let mut context = ProcessContext {
            state: (StatesAndFlags_::kPlaying
                | StatesAndFlags_::kTempoValid
                | StatesAndFlags_::kProjectTimeMusicValid) as _,
            sampleRate: RATE,
            projectTimeSamples: start as i64,
            projectTimeMusic: start as f64 / RATE * TEMPO / 60.0,
            tempo: TEMPO,
            ..mem::zeroed()
        };
        let mut data = ProcessData {
            numSamples: frames as i32,
            numInputs: 1,
            numOutputs: 1,
            inputs: bus,
            outputs: bus,
            outputEvents: sent.as_com_ref::<IEventList>().unwrap().as_ptr(),
            processContext: &mut context,
            ..mem::zeroed()
        };
        assert_eq!(processor.process(&mut data), kResultOk);
    }
    take.midi.extend(
        sent.0.borrow().iter().map(|event| Sent {
            frame: start + event.sampleOffset as usize,
            bytes: as_midi(event),
        }),
    );
}

fn as_midi(event: &Event) -> [u8; 3] {
    let note = |status: u8, channel: i16, pitch: i16, velocity: f32| {
        [status | channel as u8, pitch as u8, (velocity * 127.0).round() as u8]
    };
    // SAFETY: the event's type says which member of its union was written.
    unsafe {
        match event.r#type.into() {
            EventTypes_::kNoteOnEvent => {
                let on = event.__field0.noteOn;
                note(0x90, on.channel, on.pitch, on.velocity)
            }
            EventTypes_::kNoteOffEvent => {
                let off = event.__field0.noteOff;
                note(0x80, off.channel, off.pitch, off.velocity)
            }
            EventTypes_::kLegacyMIDICCOutEvent => {
                let cc = event.__field0.midiCCOut;
                let (channel, value) = (cc.channel as u8, cc.value as u8);
                match cc.controlNumber {
                    128 => [0xd0 | channel, value, 0],
                    129 => [0xe0 | channel, value, cc.value2 as u8],
                    number => [0xb0 | channel, number, value],
                }
            }
            other => panic!("an event of type {other}"),
        }
    }
}

#[derive(Default)]
struct Events(RefCell<Vec<Event>>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, _: i32, _: *mut Event) -> tresult {
        kNotImplemented
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes an event that it has filled in.
        self.0.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let mut bytes = vec![0; wanted as usize];
        let read = self.0.borrow_mut().read(&mut bytes).unwrap();
        // SAFETY: the plugin gives room for `wanted` bytes, and for the count.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), buffer.cast(), read);
            *count = read as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, _: *mut c_void, _: i32, _: *mut i32) -> tresult {
        kNotImplemented
    }

    unsafe fn seek(&self, by: i64, mode: i32, position: *mut i64) -> tresult {
        let from = [SeekFrom::Start(by as u64), SeekFrom::Current(by), SeekFrom::End(by)];
        let reached = self.0.borrow_mut().seek(from[mode as usize]).unwrap();
        // SAFETY: the pointer is null or to the plugin's own variable.
        if let Some(position) = unsafe { position.as_mut() } {
            *position = reached as i64;
        }
        kResultOk
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: the same contract as `seek`'s.
        unsafe { self.seek(0, 1, position) }
    }
}
