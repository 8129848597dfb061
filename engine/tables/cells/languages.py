"""The field's words in German, French, Spanish, Portuguese, Italian and Dutch, for headings and units."""

import re
import unicodedata
from functools import cache, lru_cache

from engine.tables.cells.spelling import plain_spelling

# Only terms with one meaning in a table of ours. English word order differs, so a phrase is listed whole.
_TERMS = {
    "per": "pro, par, por, por cada, cada, al, ao",
    "per year": "par an, jährlich, annuel, annuelle, anual, annuale, annuo, jaarlijks",
    "in": "en, em",
    "seconds": "sekunden, sek, secondes, segundos, secondi, seconden",
    "minutes": "minuten, minutos, minuti",
    "hour": "stunde, heure, hora, ora, uur",
    "hours": "stunden, heures, horas, ore, uren",
    "day": "tag, jour, día, giorno, dag",
    "days": "tage, tagen, jours, días, giorni, dagen",
    "week": "woche, semaine, semana, settimana",
    "weeks": "wochen, semaines, semanas, settimane, weken",
    "month": "monat, mois, mes, mese, maand",
    "months": "monate, monaten, meses, mesi, maanden",
    "year": "jahr, année, año, anno, jaar",
    "years": "jahre, jahren, ans, années, años, anni, jaren",
    "application": "anwendung, applikation, logiciel, aplicación, aplicação, aplicativo, applicazione, applicatie",
    "tool": "werkzeug, outil, herramienta, ferramenta, strumento",
    "service": "dienst, servicio, serviço, servizio",
    "system": "système, sistema, systeem",
    "module": "modul, módulo",
    "component": (
        "komponente, bauteil, ersatzteil, teil, anlage, maschine, gerät, composant, pièce, équipement, matériel, "
        "componente, pieza, repuesto, equipo, máquina, peça, equipamento, ricambio, macchina, impianto, apparato, "
        "onderdeel, installatie, apparaat"
    ),
    "description": "beschreibung, descripción, descrição, descrizione, omschrijving",
    "cause": "ursache, causa, oorzaak",
    "event": "ereignis, événement, evento, gebeurtenis",
    "type": (
        "typ, meldungsart, auftragsart, wartungsart, type d intervention, type de maintenance, tipo, "
        "tipo de intervención, tipo de mantenimiento, tipo de manutenção, tipo di intervento, tipo intervento, soort"
    ),
    "status": "statut, état, estado, stato, situação",
    "priority": "priorität, priorité, prioridad, prioridade, priorità, prioriteit",
    "severity": "schweregrad, gravité, sévérité, gravedad, severidad, gravidade, gravità, ernst",
    "planned": "geplant, planifié, programmé, planificado, programado, planejado, pianificato, programmato, gepland",
    "failures": (
        "ausfälle, störungen, abstürze, pannes, défaillances, fallos, fallas, averías, falhas, avarias, guasti, "
        "storingen"
    ),
    "number of": "anzahl, anzahl der, nombre de, nb de, número de, no de, n de, numero di, n di, aantal",
    "failure rate": (
        "ausfallrate, taux de panne, taux de défaillance, tasa de fallos, tasa de fallo, tasa de fallas, "
        "taxa de falha, taxa de falhas, tasso di guasto, faalfrequentie"
    ),
    "mtbf": (
        "mittlere zeit zwischen ausfällen, mittlerer ausfallabstand, temps moyen entre pannes, "
        "temps moyen entre défaillances, temps moyen de bon fonctionnement, tiempo medio entre fallos, "
        "tiempo medio entre fallas, tiempo medio entre averías, tempo médio entre falhas, tempo medio tra guasti, "
        "tempo medio tra i guasti, gemiddelde tijd tussen storingen"
    ),
    "mttr": (
        "mittlere reparaturzeit, temps moyen de réparation, tiempo medio de reparación, tempo médio de reparo, "
        "tempo médio de reparação, tempo medio di riparazione, gemiddelde reparatietijd, gemiddelde hersteltijd"
    ),
    "repair time": (
        "reparaturzeit, reparaturdauer, temps de réparation, délai de réparation, "
        "tiempo de reparación, tempo de reparo, "
        "tempo di riparazione, reparatietijd, hersteltijd"
    ),
    "downtime": (
        "ausfallzeit, ausfalldauer, stillstand, stillstandszeit, durée d arrêt, temps d arrêt, tiempo de parada, "
        "tiempo de inactividad, tempo de parada, tempo parado, tempo di fermo, fermo macchina, stilstand"
    ),
    "duration": "dauer, durée, duración, duração, durata, duur",
    "operating hours": (
        "betriebsstunden, heures de fonctionnement, horas de operación, horas de funcionamiento, horas de operação, "
        "ore di funzionamento, draaiuren, bedrijfsuren"
    ),
    "reliability": (
        "zuverlässigkeit, fiabilité, fiabilidad, confiabilidad, confiabilidade, affidabilità, betrouwbaarheid"
    ),
    "availability": "verfügbarkeit, disponibilité, disponibilidad, disponibilidade, disponibilità, beschikbaarheid",
    "probability": "wahrscheinlichkeit, probabilité, probabilidad, probabilidade, probabilità, kans",
    "failure probability": (
        "ausfallwahrscheinlichkeit, probabilité de panne, probabilité de défaillance, probabilidad de fallo, "
        "probabilidade de falha, probabilità di guasto, faalkans"
    ),
    "cost": "kosten, preis, coût, prix, coste, costo, precio, custo, preço, prezzo, prijs",
    "unit cost": (
        "stückpreis, einzelpreis, stückkosten, prix unitaire, coût unitaire, precio unitario, coste unitario, "
        "costo unitario, custo unitário, preço unitário, prezzo unitario, stukprijs"
    ),
    "quantity": "menge, stückzahl, quantité, qté, cantidad, unidades, quantidade, quantità, hoeveelheid",
    "needed": (
        "benötigt, erforderlich, nécessaires, requis, necesarias, necesarios, requeridas, necessárias, necessari, "
        "necessarie, benodigd"
    ),
    "installed": "installiert, installés, installées, instalados, instaladas, installati, geïnstalleerd",
    "unit": "einheit, unité, unidad, unidade, eenheid",
    "redundancy": "redundanz, redondance, redundancia, ridondanza, redundantie",
    "weight": "gewicht, poids, peso",
    "date": "datum, fecha",
    "time": "uhrzeit, zeit, orario, tijd, tijdstip",
    "start": (
        "beginn, störungsbeginn, ausfallbeginn, début, date de début, heure de début, heure début, inicio, "
        "fecha de inicio, fecha inicio, hora de inicio, hora inicio, data de início, inizio, data inizio, ora inizio, "
        "begin, begintijd, starttijd"
    ),
    "end": (
        "ende, störungsende, ausfallende, fin, date de fin, heure de fin, heure fin, fecha de fin, fecha fin, "
        "hora de fin, hora fin, fim, término, data de fim, hora fim, hora de fim, data fine, ora fine, einde, eindtijd"
    ),
    "created": (
        "erstellt, erstellt am, date de création, fecha de creación, data de criação, data creazione, aangemaakt"
    ),
}
_WORD = re.compile(r"[^\W\d_]+")
_BETWEEN_WORDS = re.compile(r"[\s'.°_-]+")
_LONGEST_TERM, _LONGEST_TEXT = 5, 160


@lru_cache(maxsize=4096)
def in_english(text: str) -> str:
    """In plain spelling, with each known term replaced. Text without one is returned as it is."""
    plain = without_accents(plain_spelling(text[:_LONGEST_TEXT]))
    words, pieces, done = list(_WORD.finditer(plain)), [], 0
    for index, first in enumerate(words):
        if first.start() < done:
            continue
        for last in reversed(words[index : index + _LONGEST_TERM]):
            if term := _english().get(_BETWEEN_WORDS.sub(" ", plain[first.start() : last.end()])):
                pieces += [plain[done : first.start()], term]
                done = last.end()
                break
    return "".join([*pieces, plain[done:]]) if pieces else text


def without_accents(text: str) -> str:
    """Of Latin letters only."""
    return text if text.isascii() else re.sub("[à-ÿ]", lambda letter: unicodedata.normalize("NFD", letter[0])[0], text)


@cache
def _english() -> dict[str, str]:
    umlauts = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
    return {
        without_accents(spelling): english
        for english, terms in _TERMS.items()
        for term in terms.split(", ")
        for spelling in (term, term.translate(umlauts))
    }
