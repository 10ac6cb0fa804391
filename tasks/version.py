"""The version that a coordinator and its workers must share."""

VERSION = "0.4.0"
