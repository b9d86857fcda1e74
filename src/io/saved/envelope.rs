//! What every saved file starts with: its kind, the version of the format, and a checksum.

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};

use super::{damaged, require};
use crate::runtime::error::{Error, Result};

const VERSION: u32 = 1;

/// What a file can hold.
pub(crate) trait Content: Serialize + DeserializeOwned {
    const FORMAT: &str;
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = ""))]
pub(crate) struct Envelope<T: Content> {
    #[serde(deserialize_with = "known_format::<T, _>")]
    format: String,
    #[serde(deserialize_with = "known_version")]
    version: u32,
    /// CRC-32 of the content as compact JSON, whatever the file is written in.
    checksum: u32,
    content: T,
}

/// The fields that every version has.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

impl<T: Content> Envelope<T> {
    pub fn seal(content: T) -> Self {
        let checksum = checksum(&content);
        Self { format: T::FORMAT.to_owned(), version: VERSION, checksum, content }
    }

    pub fn open(self) -> Result<T> {
        require(checksum(&self.content) == self.checksum, "its checksum does not match")?;
        Ok(self.content)
    }

    pub fn to_json(&self) -> String {
        json(self)
    }

    pub fn from_json(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        serde_json::from_str(text).or_else(|error| {
            // A file of another kind or version is not damaged, whichever field was met first.
            if let Ok(Header { format, version }) = serde_json::from_str(text) {
                check_format::<T>(&format)?;
                check_version(version)?;
            }
            Err(damaged(error))
        })
    }
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("strings, integers and lists are all JSON")
}

fn checksum(content: &impl Content) -> u32 {
    crc32fast::hash(json(content).as_bytes())
}

fn check_format<T: Content>(format: &str) -> Result<()> {
    if format == T::FORMAT {
        return Ok(());
    }
    Err(Error::invalid(format!(
        "the file holds a {format:?}, not a {:?}; load it as what it is",
        T::FORMAT
    )))
}

fn check_version(version: u32) -> Result<()> {
    if version > VERSION {
        return Err(Error::invalid(format!(
            "the file has version {version} of the format, and this release reads up to \
             {VERSION}; update floatgb"
        )));
    }
    require(version > 0, "there is no version 0")
}

fn known_format<'de, T: Content, D: Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<String, D::Error> {
    let format = String::deserialize(deserializer)?;
    check_format::<T>(&format).map(|()| format).map_err(D::Error::custom)
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<u32, D::Error> {
    let version = u32::deserialize(deserializer)?;
    check_version(version).map(|()| version).map_err(D::Error::custom)
}

/// Implements serde's traits by a type's `envelope` and `restore`.
macro_rules! serde_by_envelope {
    ($type:ty $(, $domain:ident)?) => {
        impl<$($domain: Savable)?> Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                self.envelope().map_err(serde::ser::Error::custom)?.serialize(to)
            }
        }

        /// Loads under the default settings of a [`Builder`](crate::Builder).
        impl<'de, $($domain: Savable)?> Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                Self::restore(Envelope::deserialize(from)?, &Settings::default())
                    .map_err(serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use serde_by_envelope;
