"""The calculations, which import no Django."""
