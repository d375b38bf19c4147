//! The end of a sign-in: the session and its cookie.

use postern_shared::Result;
use postern_shared::flows::authorize::{self, Answer};
use postern_shared::flows::sessions::{self, NewId, Session};
use postern_shared::model::session::NewSession;
use postern_shared::model::{Secret, Timestamp, json};

use super::{SignIn, has_code, with_factors};
use crate::credentials::guesses;
use crate::users::{self, User};
use crate::web::{Page, Visit, describe, stale};
use crate::{authorization, consent};

/// What the user has shown.
#[derive(Default)]
pub struct Proof {
    pub with_code: bool,
    /// The session that stands for the password.
    pub session_id: Option<Secret>,
    /// Set if nothing was entered just now.
    pub auth_time: Option<Timestamp>,
}

impl Proof {
    pub fn kept(session: &Session) -> Self {
        Self {
            with_code: has_code(session),
            session_id: Some(session.id.clone()),
            auth_time: Some(session.auth_time),
        }
    }
}

pub async fn finish(visit: &Visit, sign_in: &SignIn, user: &User, proof: Proof) -> Result<Page> {
    let data = json::compact(
        serde_json::json!({ "browser": describe::browser(visit.header("user-agent")) }),
    );
    let new = NewSession {
        auth_time: proof.auth_time,
        data: Some(data),
        ..NewSession::of(user.subject.clone())
    };
    let mut new = with_factors(new, proof.with_code, &visit.settings);
    if sign_in.wish.password_level {
        new.acr = Some(visit.settings.pages.password_acr.clone());
    }
    let Some(login) = &sign_in.login else {
        admit(visit, user, &proof, Some(open(visit, &new).await?)).await?;
        return Ok(visit.redirect("/account"));
    };
    match Box::pin(authorize::authenticate_in(
        visit,
        &login.sid,
        &new,
        visit.cookies.session().as_ref(),
    ))
    .await?
    {
        Answer::Consent(prompt) => {
            admit(visit, user, &proof, Some(prompt.sub_session.id.clone())).await?;
            Box::pin(consent::show_after_form(visit, &prompt)).await
        }
        Answer::Response(response) => {
            admit(visit, user, &proof, response.session_id.clone()).await?;
            authorization::conclude(Answer::Response(response))
        }
        other => authorization::conclude(other),
    }
}

/// The browser's session if the same user is back, or else a new one.
async fn open(visit: &Visit, new: &NewSession) -> Result<Secret> {
    match visit.session().await? {
        Some(session) if session.renew_for(visit, new).await? => Ok(session.id),
        _ => sessions::open(visit, new, NewId::Random).await,
    }
}

/// Hands the session over, unless the user was disabled, got a new password or signed out while it was being opened.
async fn admit(
    visit: &Visit,
    user: &User,
    proof: &Proof,
    session_id: Option<Secret>,
) -> Result<()> {
    let is_same_user = users::find(visit, &user.subject)
        .await?
        .is_some_and(|present| present.is_still(&user.generation));
    let is_same_session = proof
        .session_id
        .as_ref()
        .zip(session_id.as_ref())
        .is_none_or(|(before, after)| before == after);
    if !is_same_user || !is_same_session {
        if let Some(id) = &session_id
            && let Some(session) = sessions::find(visit, id).await?
        {
            session.end(visit).await?;
        }
        return Err(stale());
    }
    if let Some(id) = session_id.or_else(|| visit.cookies.session()) {
        visit.cookies.set_session(&id);
    }
    if proof.session_id.is_none() {
        guesses::remember_browser(visit, user)?;
    }
    Ok(())
}
