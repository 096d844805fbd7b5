//! The ids that callers hold.

use slotmap::KeyData;

/// What [`Handles`](super::handles::Handles) needs of an id. Callers never see the key in it.
pub(crate) trait Id: Copy {
    fn of(key: KeyData) -> Self;
    fn key(self) -> KeyData;
}

macro_rules! ids {
    ($($(#[$attribute:meta])* $name:ident in $variant:ident;)*) => {$(
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(KeyData);

        impl $name {
            /// The id as a number, to pass to another language. Like the id, it holds only in its own map.
            pub fn to_bits(self) -> u64 {
                self.0.as_ffi()
            }

            /// The id that gave this number. Any other number gives one that is refused, or names some other part.
            pub fn from_bits(bits: u64) -> Self {
                Self(KeyData::from_ffi(bits))
            }
        }

        impl Id for $name {
            fn of(key: KeyData) -> Self {
                Self(key)
            }

            fn key(self) -> KeyData {
                self.0
            }
        }

        impl From<$name> for Part {
            fn from(id: $name) -> Self {
                Self::$variant(id)
            }
        }
    )*};
}

ids! {
    /// Names a [`Vertex`](super::Vertex).
    VertexId in Vertex;
    /// Names an [`Edge`](super::Edge).
    EdgeId in Edge;
    /// Names a [`Face`](super::Face).
    FaceId in Face;
    /// Names a source [`Curve`](super::Curve).
    CurveId in Curve;
}

/// The id of any part of a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// A vertex.
    Vertex(VertexId),
    /// An edge.
    Edge(EdgeId),
    /// A face.
    Face(FaceId),
    /// A source curve.
    Curve(CurveId),
}

impl Part {
    /// For messages.
    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Vertex(_) => "a vertex",
            Self::Edge(_) => "an edge",
            Self::Face(_) => "a face",
            Self::Curve(_) => "a curve",
        }
    }
}
