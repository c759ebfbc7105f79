//! A checkpoint's way to and from a file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::envelope::{self, Contents};
use super::kind::ModelKind;
use super::payload::Checkpoint;
use super::stream::{Decoder, Encoder};
use crate::engine::Rule;
use crate::kinetics::InterfaceSite;
use crate::models::LatticeModel;
use crate::support::atomic_file;
use crate::support::error::{Error, READER_NAME, Result, require_room_for};

/// Saves all that `model` needs to go on, so that a resumed run has the same bits as an unbroken one.
///
/// The file is replaced in one move: a kill or a full disk leaves the previous one whole. The model
/// is written from where it lies, so saving needs next to no memory.
///
/// ```
/// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml, io};
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("run.checkpoint");
///
/// let mut model = SquareCml::new(&Seeds::random([40, 40], 4, 1)?, Rates { diffusion: 0.2, growth: 1.0 })?;
/// model.advance(1000);
/// io::save(&model, &path)?;
///
/// let mut resumed: SquareCml = io::load(&path)?;
/// assert_eq!(resumed.finish()?, model.finish()?);
/// assert_eq!(resumed.crystals(), model.crystals());
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// The file cannot be written.
pub fn save<M: Checkpoint>(model: &M, path: impl AsRef<Path>) -> Result<()> {
    atomic_file::write(path.as_ref(), |file| write(model, file))
}

/// Writes what [`save`] would, to any writer.
///
/// # Errors
/// The writer fails.
pub fn save_to<M: Checkpoint>(model: &M, mut writer: impl Write) -> Result<()> {
    write(model, &mut writer).map_err(|cause| Error::io("<output>", cause))
}

/// Loads a model that [`save`] wrote, in this release or an earlier one.
///
/// If you do not know which model the file holds, load a [`Model`](crate::Model).
///
/// # Errors
/// The file cannot be read; is cut short, damaged or from a later format; holds another model; or
/// holds values that the model's constructor would refuse. Or there is not the memory for the model, or it had a rule of its
/// own, which needs [`load_with_rule`].
pub fn load<M: Checkpoint>(path: impl AsRef<Path>) -> Result<M> {
    read_file(path.as_ref(), None)
}

/// Loads a lattice model that had a [rule of its own](crate::models::CmlBuilder::rule), which no file can hold.
///
/// Give the same rule as before. Nothing can check that you do.
///
/// ```
/// use polynuclear::kinetics::InterfaceSite;
/// use polynuclear::{GrowthModel, Rates, Seeds, SquareCml, io};
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("run.checkpoint");
///
/// let spiral = |site: InterfaceSite<2>| site.factor * (site.concentration / 0.05).tanh();
/// let seeds = Seeds::random([40, 40], 4, 1)?;
/// let model = SquareCml::builder(&seeds, Rates { diffusion: 0.2, growth: 1.0 }).rule(spiral).build()?;
/// io::save(&model, &path)?;
///
/// assert!(io::load::<SquareCml>(&path).unwrap_err().to_string().contains("load_with_rule"));
/// let resumed: SquareCml = io::load_with_rule(&path, spiral)?;
/// # Ok::<(), polynuclear::Error>(())
/// ```
///
/// # Errors
/// Those of [`load`], or the model had no rule.
pub fn load_with_rule<M: Checkpoint + LatticeModel<D>, const D: usize>(
    path: impl AsRef<Path>,
    rule: impl Fn(InterfaceSite<D>) -> f64 + Send + Sync + 'static,
) -> Result<M> {
    read_file(path.as_ref(), Some(Rule::new(rule)))
}

fn read_file<M: Checkpoint>(path: &Path, rule: Option<Rule>) -> Result<M> {
    let mut file = open(path)?;
    if !file.metadata().is_ok_and(|file| file.is_file()) {
        return read_once(file, path, rule);
    }
    // Reading it twice, first for its checksum, keeps it out of memory.
    let contents = envelope::check(&mut file, path, &mut |_| Ok(()))?;
    let start = SeekFrom::Start(envelope::HEADER_BYTES);
    file.seek(start).map_err(|cause| Error::io(path, cause))?;
    decode(&mut file, contents, path, rule)
}

/// Loads a model as [`load`] does, from any reader, which must end where the checkpoint does.
/// It keeps all that it reads in memory beside the model, which [`load`] does not.
///
/// # Errors
/// Those of [`load`].
pub fn load_from<M: Checkpoint>(reader: impl Read) -> Result<M> {
    read_once(reader, Path::new(READER_NAME), None)
}

/// Which model the checkpoint at `path` holds. Only its header is read.
///
/// # Errors
/// The file cannot be read, is no checkpoint, or is from a later format.
pub fn checkpoint_kind(path: impl AsRef<Path>) -> Result<ModelKind> {
    envelope::read_kind(open(path.as_ref())?, path.as_ref())
}

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|cause| Error::io(path, cause))
}

fn write<M: Checkpoint>(model: &M, out: &mut dyn Write) -> io::Result<()> {
    envelope::write(out, model.stored_kind(), model.version(), &|out| {
        Encoder::run(out, |encoder| model.encode(encoder))
    })
}

fn read_once<M: Checkpoint>(mut reader: impl Read, path: &Path, rule: Option<Rule>) -> Result<M> {
    let mut payload = Vec::new();
    let contents = envelope::check(&mut reader, path, &mut |bytes| {
        require_room_for("reading the checkpoint", &mut payload, bytes.len())?;
        payload.extend_from_slice(bytes);
        Ok(())
    })?;
    decode(&mut &payload[..], contents, path, rule)
}

fn decode<M: Checkpoint>(
    payload: &mut dyn Read,
    contents: Contents,
    path: &Path,
    rule: Option<Rule>,
) -> Result<M> {
    let Contents {
        kind,
        version,
        length,
    } = contents;
    if let Some(wanted) = M::KIND.filter(|&wanted| wanted != kind) {
        return Err(Error::format(
            path,
            format!("the checkpoint holds a {kind}, not a {wanted}"),
        ));
    }
    let (has_rule, mut had_rule) = (rule.is_some(), false);
    let model = Decoder::run(payload, version, length, |input| {
        input.rule = rule;
        let model = M::decode(input, kind);
        had_rule = input.had_rule;
        model
    });
    let problem = match model {
        _ if had_rule && !has_rule => format!(
            "its {kind} had a rule of its own, which a checkpoint cannot hold; give the rule again, with `io::load_with_rule`"
        ),
        Ok(_) if has_rule && !had_rule => {
            format!("its {kind} had no rule of its own; load it with `io::load`")
        }
        Ok(_) | Err(Error::OutOfMemory { .. }) => return model,
        Err(cause) => format!("the checkpoint holds no valid {kind}: {cause}"),
    };
    Err(Error::format(path, problem))
}
